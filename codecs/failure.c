/* Turns a failure into a bf_error, with a message for people. */
#include "codecs/failure.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

/* ---- Specs ---- */

/* Returns the library's method that a spec names, or NULL. */
static const bf_method *method_named_by(const char *spec) {
    size_t index = 0;
    while (bf_method_at(index) && !bf_spec_has_name(spec, bf_method_at(index)->name)) index++;
    return bf_method_at(index);
}

bf_failure bf_diagnose_spec(const char *spec) {
    if (!spec) return failure_of(BF_CAUSE_MISUSE);
    const bf_method *method = method_named_by(spec);
    return (bf_failure){
        .cause = method ? BF_CAUSE_BAD_PARAMETER : BF_CAUSE_UNKNOWN_CODEC, .spec = spec, .method = method};
}

/* ---- Messages ---- */

/* Appends to the message, and cuts off what does not fit. */
PRINTF_LIKE(2) static void add_to_message(bf_error *error, const char *format, ...) {
    size_t length = strlen(error->message);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message + length, sizeof error->message - length, format, arguments);
    va_end(arguments);
}

/* Appends the start of some text in quotes. The text may come from a file, so every byte that is not
 * printable ASCII becomes a question mark. */
static void add_quoted(bf_error *error, const char *text, size_t length) {
    enum { LONGEST_QUOTE = 64 };
    add_to_message(error, "'");
    for (size_t i = 0; i < MIN(length, LONGEST_QUOTE); i++)
        add_to_message(error, "%c", text[i] >= ' ' && text[i] <= '~' ? text[i] : '?');
    add_to_message(error, "%s'", length > LONGEST_QUOTE ? "..." : "");
}

static bool needs_power_of_two(const bf_parameter *parameter) {
    for (size_t id = 0; id < WRAPPER_COUNT; id++)
        if (parameter == &bf_wrapper_at(id)->parameter) return bf_wrapper_at(id)->takes_powers_of_two;
    return false;
}

static void add_bad_parameter(bf_error *error, const bf_method *method, const char *spec) {
    bf_codec codec;
    bf_spec_fault fault = bf_configure(&codec, method, spec);
    if (fault.kind == SPEC_BAD_VALUE) {
        add_to_message(error, "the parameter '%s' must be %s from %" PRIu64 " to %" PRIu64,
                       fault.parameter->name,
                       needs_power_of_two(fault.parameter) ? "a power of two" : "an integer",
                       fault.parameter->least, fault.parameter->most);
    } else if (fault.kind == SPEC_REPEATED_KEY) {
        add_to_message(error, "the parameter '%s' is set twice", fault.parameter->name);
    } else {
        if (fault.kind == SPEC_UNKNOWN_KEY)
            add_to_message(error, "%s has no parameter ", method->name);
        else
            add_to_message(error, "a setting must have the form key=value, unlike ");
        add_quoted(error, fault.key, fault.key_length);
    }
}

static bool is_about_one_value(bf_cause cause) {
    return cause == BF_CAUSE_OUT_OF_ORDER || cause == BF_CAUSE_REPEATED_VALUE ||
           cause == BF_CAUSE_VALUE_TOO_WIDE;
}

static void write_message(bf_failure failure, bf_error *error) {
    static const char *const texts[] = {
        [BF_CAUSE_NONE] = "",
        [BF_CAUSE_MISUSE] = "a pointer is NULL, or another argument is not allowed",
        [BF_CAUSE_UNKNOWN_CODEC] = "there is no codec named ",
        [BF_CAUSE_BAD_PARAMETER] = "",
        [BF_CAUSE_IMPOSSIBLE_SHAPE] = "no list can have this width and count",
        [BF_CAUSE_OUT_OF_ORDER] = "is out of order",
        [BF_CAUSE_REPEATED_VALUE] = "repeats the one before it, in a strict list",
        [BF_CAUSE_VALUE_TOO_WIDE] = "does not fit the width",
        [BF_CAUSE_IO] = "the file cannot be opened or mapped",
        [BF_CAUSE_CANCELLED] = "the executor returned before all its jobs were finished",
        [BF_CAUSE_FORMAT_LIMIT] = "the values exceed a limit of the codec's format",
        [BF_CAUSE_LATER_VERSION] = "the file has a later version of the .bf format than this library reads",
        [BF_CAUSE_MISSING_CODEC] = "this library lacks ",
        [BF_CAUSE_SHORT_BUFFER] = "the capacity is too small for the result",
        [BF_CAUSE_SINK_FAILED] = "the sink could not store the file's bytes",
        [BF_CAUSE_NOT_A_BF_FILE] = "the bytes do not start as a .bf file does",
        [BF_CAUSE_DAMAGE] = "the bytes are damaged, cut short or followed by others",
        [BF_CAUSE_NO_MEMORY] = "out of memory",
    };
    static const char *const mistakes[] = {
        [MISTAKE_KIND_WIDTH] = "a kind's width must be from 1 to 64, or for hashes 128, 160 or 256",
        [MISTAKE_SIGNED_HASHES] = "hashes cannot be signed",
        [MISTAKE_DECREASING_ENDS] = "the list ends before it starts, because `ends` decreases",
        [MISTAKE_OTHER_KIND] =
            "the kind of the lists differs from the writer's in width, strict or is_signed",
        [MISTAKE_UNFINISHED_LIST] = "a list from bf_write_part is unfinished; end it with bf_write_list",
        [MISTAKE_CHUNK_LENGTH] = "chunk_length must be 0, or a power of two from 16 to 2^20",
        [MISTAKE_NO_WRITER] = "the writer is NULL, as after a failed open; bf_writer_open_ex gives the cause",
        [MISTAKE_UNKNOWN_AIM] = "the aim is not one of the BF_AIM_ constants of this library",
        [MISTAKE_STRICT_COLUMN] = "with BF_KEEP_ORDER, the kind must not be strict",
        [MISTAKE_OTHER_ORDER] = "BF_KEEP_ORDER must be set for both the writer and the lists, or for neither",
        [MISTAKE_CODEC_NEEDS_ORDER] = "BF_KEEP_ORDER needs a spec that has raw=1 and no index",
    };
    assert((size_t)failure.cause < COUNT_OF(texts) && (size_t)failure.mistake < COUNT_OF(mistakes));
    if (error->list != BF_NO_INDEX) add_to_message(error, "list %zu: ", error->list);
    if (error->index != BF_NO_INDEX) add_to_message(error, "the value at index %zu ", error->index);
    add_to_message(error, "%s", failure.mistake ? mistakes[failure.mistake] : texts[failure.cause]);
    switch (failure.cause) {
    case BF_CAUSE_UNKNOWN_CODEC: add_quoted(error, failure.spec, bf_spec_name_length(failure.spec)); break;
    case BF_CAUSE_MISSING_CODEC:
        add_to_message(error, failure.spec ? "the codec " : "every codec that would do");
        if (failure.spec) add_quoted(error, failure.spec, strlen(failure.spec));
        break;
    case BF_CAUSE_BAD_PARAMETER: add_bad_parameter(error, failure.method, failure.spec); break;
    /* strerror need not be safe on threads, so the text of the error is left to the caller. */
    case BF_CAUSE_IO: add_to_message(error, " (errno %d)", failure.system_error); break;
    case BF_CAUSE_FORMAT_LIMIT:
        if (failure.method && failure.method->limit) add_to_message(error, ": %s", failure.method->limit);
        break;
    default: break;
    }
}

bf_status bf_report(bf_failure failure, bf_error *error) {
    if (error) {
        *error = (bf_error){.cause = failure.cause,
                            .system_error = failure.system_error,
                            .list = failure.cause && failure.has_list ? failure.list : BF_NO_INDEX,
                            .index = is_about_one_value(failure.cause) ? failure.index : BF_NO_INDEX};
        if (failure.cause) write_message(failure, error);
    }
    return status_of_cause(failure.cause);
}

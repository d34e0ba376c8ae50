/* Parses JSON as a stream: its tokens, its arrays and objects, and the documents of a file. Every reader of
 * JSON is a set of callbacks for the two walks that are declared here.
 *
 * jansson is not used, because it would load a whole document and its integers stop at 2^63. What Python
 * prints is accepted too: single quotes, and bare words such as None and NaN. */
#ifndef BITFLOOR_TEXT_JSON_TOKENS_H
#define BITFLOOR_TEXT_JSON_TOKENS_H

#include "datasets/readers/text/scanner.h"

/* ---- Tokens ---- */

enum { JSON_END = -1, JSON_FAILED = -2 };

/* The slow path of json_peek, which refills the window and counts lines. */
int json_peek_slowly(scanner *scan);

/* Skips white space, and returns the first byte of the next token, or JSON_END or JSON_FAILED. Afterwards the
 * window has LONGEST_TOKEN bytes, or the rest of the file. */
BF_INLINE int json_peek(scanner *scan) {
    source *in = scan->in;
    if (UNLIKELY(available(in) <= LONGEST_TOKEN)) return json_peek_slowly(scan);
    in->at += *in->at == ' ';
    return LIKELY(*in->at > ' ') ? *in->at : json_peek_slowly(scan);
}

/* Returns whether a result of json_peek starts an array or an object. */
static inline bool json_opens(int first) {
    return first == '[' || first == '{';
}

/* Takes this punctuation mark if it comes next, and returns whether it did. */
BF_INLINE bool json_take(scanner *scan, uint8_t sign) {
    bool is_next = json_peek(scan) == sign;
    scan->in->at += is_next;
    return is_next;
}

/* Fails because the text is not valid JSON. The message shows what was found instead of `wanted`. */
bool json_refuse(scanner *scan, const char *wanted);

/* Takes the colon after a key, or fails. It may move the window, so examine the key first. */
BF_INLINE bool json_take_colon(scanner *scan) {
    return json_take(scan, ':') || json_refuse(scan, "a colon");
}

/* Takes a string or a bare word. The text is valid until the next token is read. Escapes are decoded in
 * strings of up to LONGEST_TOKEN bytes. A longer string may be replaced by a placeholder. */
bool json_take_scalar(scanner *scan, text_cell *word);

/* Decodes the escapes of a string into `decoded`, which has room for text.size bytes, and returns the new
 * size. The result has no zero byte unless the text has one: U+0000 becomes the bytes C0 80. */
size_t json_decode(text_span text, uint8_t *decoded);

/* Takes a number or a string, and collects it as a cell. With `may_be_list`, a string may contain several
 * values. */
bool json_collect_scalar(scanner *scan, bool may_be_list);

/* Takes a number or a string, and makes the group with that key the current one. */
bool json_select_group(scanner *scan, row_groups *groups);

/* Skips a value with everything inside it. `depth` is the number of brackets around the value. */
bool json_skip_value(scanner *scan, size_t depth);

/* ---- Walks ---- */

/* Reads one element of an array or, if `has_key`, one member of an object with its key and colon. */
typedef bool json_item_reader(void *context, bool has_key);

/* Walks the array or object that starts at the source's position, and calls `read_item` for each item. A
 * comma after the last item is allowed. */
BF_INLINE bool json_walk(scanner *scan, json_item_reader *read_item, void *context) {
    assert(json_opens(*scan->in->at));
    bool is_object = *scan->in->at++ == '{';
    uint8_t closer = is_object ? '}' : ']';
    if (json_take(scan, closer)) return true;
    do {
        if (!read_item(context, is_object)) return false;
    } while (json_take(scan, ',') && json_peek(scan) != closer);
    return json_take(scan, closer) ||
           json_refuse(scan, is_object ? "a comma or a closing brace" : "a comma or a closing bracket");
}

/* Calls `read_document` for each value at the top level of the file, such as each line of JSON Lines. The
 * comments and blank lines between them are skipped, and are counted unless `is_sampling`. */
bool json_walk_file(scanner *scan, bool is_sampling, json_item_reader *read_document, void *context);

/* Returns a copy of the scanner for sampling. The copy reads from *window, which is set to a source that ends
 * where the scanner's window ends, so the scanner itself does not move. */
scanner json_sampler(const scanner *scan, source *window);

#endif

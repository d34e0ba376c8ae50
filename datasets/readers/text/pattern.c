/* Compiles an expression in two steps, and searches by following all alternatives at once.
 *
 * The parser emits the instructions of Thompson's construction. The instructions that consume no byte are
 * then removed: each state gets the list of *edges* to the states that can come next, as in Glushkov's
 * automaton. A search keeps at most one *thread* per state, so its work per byte is at most the number of
 * edges. */
#include "datasets/readers/text/pattern.h"

#include <stdlib.h>

#include "common/memory.h"
#include "common/message.h"

enum {
    MAX_INSTRUCTIONS = 2000, /* after counts such as {20} have been expanded */
    MAX_PATTERN_BYTES = 4096,
    MAX_EDGES = 1 << 16,
    MAX_NESTING = 50,
    /* All searches with one pattern share a budget of steps, where a step is the test of one edge. The budget
     * starts at INITIAL_STEPS, and each line adds STEPS_PER_BYTE for each of its bytes. */
    INITIAL_STEPS = 1 << 27,
    STEPS_PER_BYTE = 64
};

/* A *mark* is an instruction that consumes no byte. The AT_ marks are the conditions ^, $ and \b. The other
 * two record where the first group starts and ends; no other group is captured. */
enum { AT_START = 1, AT_END = 2, AT_WORD_EDGE = 4, OPENS_GROUP = 8, CLOSES_GROUP = 16 };

typedef enum {
    OP_BYTE, /* consumes a byte of the set */
    OP_MARK,
    OP_FORK, /* continues both at the next instruction and at the target */
    OP_JUMP,
    OP_ACCEPT
} pattern_operation;

typedef struct {
    uint64_t words[4];
} byte_set;

typedef struct {
    pattern_operation operation;
    int argument; /* the mark, or the offset to the target; it is relative so that code can be moved */
    byte_set bytes;
} pattern_instruction;

typedef struct {
    uint16_t target; /* an OP_BYTE or the OP_ACCEPT */
    uint16_t marks;  /* the set of marks that lie between the state and the target */
} pattern_edge;

/* A partial match. A position that has not been reached is -1. */
typedef struct {
    ptrdiff_t start, group_start, group_end;
    unsigned state; /* the instruction to continue at */
} pattern_thread;

struct pattern {
    pattern_instruction code[MAX_INSTRUCTIONS];
    int size;
    bool has_group, has_word_edges;
    pattern_edge edges[MAX_EDGES];
    /* The edges of state s are those from first_edge[s] up to, but excluding, first_edge[s + 1]. */
    unsigned first_edge[MAX_INSTRUCTIONS + 1];
    bool may_start[256]; /* the bytes that can start a match after the first byte of a line */
    bool is_anchored;    /* every match starts at the first byte of a line */
    pattern_thread threads[2][MAX_INSTRUCTIONS];
    /* For each state, the index of its thread in next_threads. As in a sparse set, the array is never
     * cleared: an entry is valid only if it points to a thread that is in that state. */
    uint16_t thread_of_state[MAX_INSTRUCTIONS];
    int64_t steps_left;
};

static bool has_byte(const byte_set *set, uint8_t byte) {
    return set->words[byte / 64] >> byte % 64 & 1;
}

static void add_bytes(byte_set *set, unsigned first, unsigned last) {
    for (unsigned byte = first; byte <= last; byte++) set->words[byte / 64] |= UINT64_C(1) << byte % 64;
}

static void invert(byte_set *set) {
    for (size_t i = 0; i < COUNT_OF(set->words); i++) set->words[i] = ~set->words[i];
}

/* ---- Parsing ---- */

typedef struct {
    pattern *compiled;
    const uint8_t *at;
    unsigned depth;
} pattern_parser;

static bool refuse_size(void) {
    return fail("it is too large once its counts are expanded; use + or * in place of large counts");
}

/* Inserts an instruction before the one at `index`. No jump may cross that index. */
static bool insert_instruction(pattern *compiled, int index, pattern_instruction instruction) {
    if (compiled->size == MAX_INSTRUCTIONS) return refuse_size();
    pattern_instruction *place = &compiled->code[index];
    memmove(place + 1, place, (size_t)(compiled->size++ - index) * sizeof *place);
    *place = instruction;
    return true;
}

static bool emit(pattern *compiled, pattern_operation operation, int argument) {
    return insert_instruction(compiled, compiled->size,
                              (pattern_instruction){.operation = operation, .argument = argument});
}

static bool emit_bytes(pattern *compiled, byte_set bytes) {
    return insert_instruction(compiled, compiled->size,
                              (pattern_instruction){.operation = OP_BYTE, .bytes = bytes});
}

/* Adds a class such as "digit" to the set. Returns false if there is no such class. */
static bool add_class(byte_set *set, text_span name) {
    static const struct {
        const char *name, *ranges; /* pairs of a first and a last byte */
    } classes[] = {
        {"alnum", "09AZaz"},   {"alpha", "AZaz"},   {"blank", "  \t\t"}, {"cntrl", "\1\37\177\177"},
        {"digit", "09"},       {"graph", "!~"},     {"lower", "az"},     {"print", " ~"},
        {"punct", "!/:@[`{~"}, {"space", "  \t\r"}, {"upper", "AZ"},     {"xdigit", "09AFaf"},
        {"word", "09AZaz__"}};
    for (size_t i = 0; i < COUNT_OF(classes); i++) {
        if (!equals_word(name, classes[i].name)) continue;
        for (const char *range = classes[i].ranges; *range; range += 2)
            add_bytes(set, (uint8_t)range[0], (uint8_t)range[1]);
        return true;
    }
    return false;
}

/* Parses one byte, range or class within brackets. */
static bool parse_bracket_item(pattern_parser *parser, byte_set *set) {
    const uint8_t *at = parser->at;
    if (!*at) return fail("a [ has no ]; write \\[ for the bracket itself");
    if (*at == '[' && is_one_of(at[1], ".="))
        return fail("[. .] and [= =] are not supported; write the character");
    /* POSIX reads [^\t] as any byte but a backslash or a t, which is hardly ever what the user means. */
    if (*at == '\\' && is_one_of(at[1], "dDsStwW"))
        return fail("\\%c has no meaning within brackets; write 0-9, [:blank:], [:space:] or [:alnum:]_",
                    at[1]);
    if (*at == '[' && at[1] == ':') {
        const uint8_t *end = (const uint8_t *)strstr((const char *)at + 2, ":]");
        if (!end || !add_class(set, (text_span){at + 2, (size_t)(end - at) - 2}))
            return fail("[: does not start a known class, such as [:digit:]");
        parser->at = end + 2;
        return true;
    }
    size_t last_offset = at[1] == '-' && at[2] && at[2] != ']' ? 2 : 0;
    if (at[last_offset] < *at) return fail("the range '%s' runs backwards", excerpt(at, 3));
    add_bytes(set, *at, at[last_offset]);
    parser->at += last_offset + 1;
    return true;
}

/* Parses what follows a [. The first item may be a ]. */
static bool parse_brackets(pattern_parser *parser) {
    byte_set set = {0};
    bool is_inverted = *parser->at == '^';
    parser->at += is_inverted;
    do {
        if (!parse_bracket_item(parser, &set)) return false;
    } while (*parser->at != ']');
    parser->at++;
    if (is_inverted) invert(&set);
    return emit_bytes(parser->compiled, set);
}

/* Parses what follows a backslash. POSIX does not define a backslash before a letter, so \b, \d, \s, \t, \w,
 * \D, \S and \W have the meanings that Perl gives them. */
static bool parse_escape(pattern_parser *parser) {
    uint8_t byte = *parser->at++;
    byte_set set = {0};
    if (!byte) return fail("it ends with a backslash");
    if (is_digit(byte)) return fail("back-references such as \\%c are not supported", byte);
    if (byte == 'b') {
        parser->compiled->has_word_edges = true;
        return emit(parser->compiled, OP_MARK, AT_WORD_EDGE);
    }
    if (is_one_of(byte, "dDsSwW")) {
        const char *name = is_one_of(byte, "dD") ? "digit" : is_one_of(byte, "sS") ? "space" : "word";
        add_class(&set, (text_span){(const uint8_t *)name, strlen(name)});
        if (byte < 'a') invert(&set);
    } else if (byte == 't') {
        add_bytes(&set, '\t', '\t');
    } else if (is_letter(byte) || is_one_of(byte, "<>")) {
        return fail("\\%c is not supported; the escapes are \\b \\d \\D \\s \\S \\t \\w and \\W", byte);
    } else {
        add_bytes(&set, byte, byte);
    }
    return emit_bytes(parser->compiled, set);
}

static bool parse_alternatives(pattern_parser *parser);

static bool parse_group(pattern_parser *parser) {
    if (*parser->at == '?')
        return fail("(? is not POSIX; write a plain group, and put the group to read first");
    if (++parser->depth > MAX_NESTING) return fail("its groups are nested more than %d deep", MAX_NESTING);
    if (!parse_alternatives(parser)) return false;
    parser->depth--;
    return *parser->at++ == ')' || fail("a ( has no ); write \\( for the parenthesis itself");
}

static bool parse_atom(pattern_parser *parser) {
    uint8_t byte = *parser->at++;
    byte_set set = {0};
    switch (byte) {
    case '(': return parse_group(parser);
    case '[': return parse_brackets(parser);
    case '\\': return parse_escape(parser);
    case '^': return emit(parser->compiled, OP_MARK, AT_START);
    case '$': return emit(parser->compiled, OP_MARK, AT_END);
    case '*':
    case '+':
    case '?':
        return fail("%c follows nothing that it could repeat; write \\%c for the character", byte, byte);
    case '.': invert(&set); break;
    default: add_bytes(&set, byte, byte);
    }
    return emit_bytes(parser->compiled, set);
}

enum { UNLIMITED = -1 };

/* Parses a decimal count, or returns `otherwise` if there are no digits. The count is capped at
 * MAX_INSTRUCTIONS, which prevents overflow and is still refused as too large. */
static int parse_count(pattern_parser *parser, int otherwise) {
    if (!is_digit(*parser->at)) return otherwise;
    int count = 0;
    for (; is_digit(*parser->at); parser->at++) count = MIN(10 * count + *parser->at - '0', MAX_INSTRUCTIONS);
    return count;
}

/* Parses *, +, ? or a count in braces. */
static bool parse_repetition(pattern_parser *parser, int *least, int *most) {
    uint8_t byte = *parser->at++;
    *least = byte == '+';
    *most = byte == '?' ? 1 : UNLIMITED;
    if (byte == '{') {
        const uint8_t *start = parser->at;
        *least = *most = parse_count(parser, 0);
        if (*parser->at == ',') {
            parser->at++;
            *most = parse_count(parser, UNLIMITED);
        }
        if (parser->at == start || *parser->at++ != '}' || (*most != UNLIMITED && *most < *least))
            return fail("a { does not start a count such as {2} or {1,3}; write \\{ for the brace itself");
    }
    return *parser->at != '?' ||
           fail("lazy repetition such as *? is not POSIX; write a set such as [^,]* instead");
}

/* Repeats the instructions from `start` on. For example, x{2,4} becomes xx(x(x)?)?, and x* becomes (x+)?. */
static bool repeat(pattern *compiled, int start, int least, int most) {
    int size = compiled->size - start, copies = most == UNLIMITED ? MAX(least, 1) : most;
    /* Each optional copy needs a fork before it, and an unlimited repetition needs a fork at its end. */
    int end = start + copies * size + (copies - least) + (most == UNLIMITED);
    if (end > MAX_INSTRUCTIONS) return refuse_size();
    pattern_instruction *code = compiled->code;
    if (most == UNLIMITED) code[end - 1] = (pattern_instruction){.operation = OP_FORK, .argument = -size};
    /* The last copy is placed first, so that the original is intact until it is moved itself. */
    for (int copy = copies - 1; copy >= 0; copy--) {
        int place = start + copy * size + MAX(copy + 1 - least, 0);
        memmove(&code[place], &code[start], (size_t)size * sizeof *code);
        if (copy >= least)
            code[place - 1] = (pattern_instruction){.operation = OP_FORK, .argument = end - place + 1};
    }
    compiled->size = end;
    return true;
}

/* Parses an atom and its repetitions. In (x)?, the mark OPENS_GROUP comes before the fork that skips the
 * group. A thread that skips the group therefore has a group_start too, which is_better needs. */
static bool parse_piece(pattern_parser *parser) {
    pattern *compiled = parser->compiled;
    bool is_first_group = *parser->at == '(' && !compiled->has_group;
    compiled->has_group |= is_first_group;
    if (is_first_group && !emit(compiled, OP_MARK, OPENS_GROUP)) return false;
    int start = compiled->size, least, most;
    if (!parse_atom(parser) || (is_first_group && !emit(compiled, OP_MARK, CLOSES_GROUP))) return false;
    while (is_one_of(*parser->at, "*+?{")) {
        if (!parse_repetition(parser, &least, &most)) return false;
        if (is_first_group && most != 1)
            return fail(
                "its first group is repeated, so all but the last repetition would be lost; repeat within "
                "the group, as in ([0-9]+)");
        if (!repeat(compiled, start, least, most)) return false;
    }
    return true;
}

/* Emits a|b as: fork to b, a, jump to the end, b. */
static bool parse_alternatives(pattern_parser *parser) {
    pattern *compiled = parser->compiled;
    int start = compiled->size;
    while (*parser->at && !is_one_of(*parser->at, "|)"))
        if (!parse_piece(parser)) return false;
    if (*parser->at != '|') return true;
    parser->at++;
    pattern_instruction fork = {.operation = OP_FORK, .argument = compiled->size - start + 2};
    if (!insert_instruction(compiled, start, fork) || !emit(compiled, OP_JUMP, 0)) return false;
    int jump = compiled->size - 1;
    if (!parse_alternatives(parser)) return false;
    compiled->code[jump].argument = compiled->size - jump;
    return true;
}

/* ---- Edges ---- */

/* Adds an edge to every state that can be reached from `index` without a byte. `visited` has, for each
 * instruction, one bit for each set of marks with which it has been reached. */
static bool add_edges(pattern *compiled, int index, unsigned marks, uint32_t *visited, unsigned *count) {
    while (!(visited[index] >> marks & 1)) {
        visited[index] |= UINT32_C(1) << marks;
        const pattern_instruction *instruction = &compiled->code[index];
        if (instruction->operation == OP_BYTE || instruction->operation == OP_ACCEPT) {
            if (*count == MAX_EDGES) return refuse_size();
            compiled->edges[(*count)++] = (pattern_edge){(uint16_t)index, (uint16_t)marks};
            break;
        }
        if (instruction->operation == OP_MARK) marks |= (unsigned)instruction->argument;
        if (instruction->operation == OP_FORK && !add_edges(compiled, index + 1, marks, visited, count))
            return false;
        index += instruction->operation == OP_MARK ? 1 : instruction->argument;
    }
    return true;
}

/* The states are instruction 0 and every instruction that follows an OP_BYTE. */
static bool link_states(pattern *compiled) {
    unsigned count = 0;
    for (int state = 0; state < compiled->size; state++) {
        if ((state == 0 || compiled->code[state - 1].operation == OP_BYTE) &&
            !add_edges(compiled, state, 0, (uint32_t[MAX_INSTRUCTIONS]){0}, &count))
            return false;
        compiled->first_edge[state + 1] = count;
    }
    compiled->is_anchored = true;
    for (const pattern_edge *edge = compiled->edges; edge < compiled->edges + compiled->first_edge[1];
         edge++) {
        if (edge->marks & AT_START) continue;
        compiled->is_anchored = false;
        for (unsigned byte = 0; byte < 256; byte++)
            compiled->may_start[byte] |= has_byte(&compiled->code[edge->target].bytes, (uint8_t)byte);
    }
    return true;
}

pattern *compile_pattern(const char *expression) {
    pattern *compiled = allocate(1, sizeof *compiled);
    compiled->steps_left = INITIAL_STEPS;
    pattern_parser parser = {compiled, (const uint8_t *)expression, 0};
    if ((*expression || fail("it is empty")) &&
        (strlen(expression) <= MAX_PATTERN_BYTES || fail("it is longer than %d bytes", MAX_PATTERN_BYTES)) &&
        parse_alternatives(&parser) &&
        (!*parser.at || fail("a ) has no (; write \\) for the parenthesis itself")) &&
        emit(compiled, OP_ACCEPT, 0) && link_states(compiled))
        return compiled;
    free(compiled);
    return NULL;
}

void free_pattern(pattern *compiled) {
    free(compiled);
}

/* ---- Searching ---- */

static bool is_word_byte(text_span line, size_t index) {
    return index < line.size &&
           (is_letter(line.at[index]) || is_digit(line.at[index]) || line.at[index] == '_');
}

/* Returns the set of conditions that are false before the byte at `index`. */
static unsigned unmet_conditions(const pattern *compiled, text_span line, size_t index) {
    bool is_edge =
        compiled->has_word_edges && (index > 0 && is_word_byte(line, index - 1)) != is_word_byte(line, index);
    return (index > 0 ? AT_START : 0U) | (index < line.size ? AT_END : 0U) | (is_edge ? 0U : AT_WORD_EDGE);
}

/* Returns whether `thread` is preferred to `other`. Both are in the same state at the same position, so only
 * one needs to be kept. POSIX prefers the earliest start, then the longest text before the group, and then
 * the longest group. */
static bool is_better(const pattern_thread *thread, const pattern_thread *other) {
    if (thread->start != other->start) return thread->start < other->start;
    if (thread->group_start != other->group_start) return thread->group_start > other->group_start;
    return thread->group_end > other->group_end;
}

/* One search. `best` is the best match so far, which ends at `best_end`; that is 0 while there is none. */
typedef struct {
    pattern_thread *threads, *next_threads;
    unsigned count, next_count;
    pattern_thread best;
    size_t best_end;
} pattern_search;

/* Follows a thread's edges at the position `index`, and consumes the byte there. `unmet` is the set of
 * conditions that are false at that position. */
BF_INLINE void advance(pattern *compiled, pattern_search *search, const pattern_thread *thread,
                       text_span line, size_t index, unsigned unmet) {
    unsigned first = compiled->first_edge[thread->state], end = compiled->first_edge[thread->state + 1];
    compiled->steps_left -= end - first;
    for (const pattern_edge *edge = compiled->edges + first; edge < compiled->edges + end; edge++) {
        bool accepts = edge->target == compiled->size - 1;
        if (edge->marks & unmet ||
            !(accepts ||
              (index < line.size && has_byte(&compiled->code[edge->target].bytes, line.at[index]))))
            continue;
        pattern_thread next = {
            thread->start, edge->marks & OPENS_GROUP ? (ptrdiff_t)index : thread->group_start,
            edge->marks & CLOSES_GROUP ? (ptrdiff_t)index : thread->group_end, edge->target + 1U};
        if (accepts) {
            /* Ignore a match that is empty, or is no better with the same end, or starts later. */
            if (next.start == (ptrdiff_t)index ||
                (search->best_end == index && !is_better(&next, &search->best)) ||
                (search->best_end && next.start > search->best.start))
                continue;
            search->best = next;
            search->best_end = index;
            continue;
        }
        uint16_t *slot = &compiled->thread_of_state[next.state];
        if (*slot >= search->next_count || search->next_threads[*slot].state != next.state)
            *slot = (uint16_t)search->next_count++;
        else if (!is_better(&next, &search->next_threads[*slot]))
            continue;
        search->next_threads[*slot] = next;
    }
}

/* A new thread starts at every position until there is a match. The search then goes on only with the threads
 * that started no later than that match, because they may find a better one. */
pattern_outcome find_match(pattern *compiled, text_span line, size_t *from, pattern_match *match) {
    if (*from == 0) compiled->steps_left += STEPS_PER_BYTE * ((int64_t)line.size + 1);
    pattern_search search = {.threads = compiled->threads[0], .next_threads = compiled->threads[1]};
    for (size_t index = *from; index <= line.size; index++) {
        if (search.count == 0 && index > 0) {
            if (search.best_end || compiled->is_anchored) break;
            while (index < line.size && !compiled->may_start[line.at[index]]) index++;
        }
        if (!search.best_end && index < line.size && (index == 0 || compiled->may_start[line.at[index]]))
            search.threads[search.count++] = (pattern_thread){(ptrdiff_t)index, -1, -1, 0};
        unsigned unmet = unmet_conditions(compiled, line, index);
        search.next_count = 0;
        for (const pattern_thread *thread = search.threads; thread < search.threads + search.count; thread++)
            if (!search.best_end || thread->start <= search.best.start)
                advance(compiled, &search, thread, line, index, unmet);
        if (compiled->steps_left < 0) return PATTERN_TOO_SLOW;
        pattern_thread *used = search.threads;
        search.threads = search.next_threads;
        search.next_threads = used;
        search.count = search.next_count;
    }
    if (!search.best_end) return PATTERN_UNMATCHED;
    const pattern_thread *best = &search.best;
    match->whole = (text_span){line.at + best->start, search.best_end - (size_t)best->start};
    match->group = !compiled->has_group  ? match->whole
                   : best->group_end < 0 ? (text_span){match->whole.at, 0}
                                         : (text_span){line.at + best->group_start,
                                                       (size_t)(best->group_end - best->group_start)};
    *from = search.best_end;
    return PATTERN_MATCHED;
}

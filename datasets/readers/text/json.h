/* The tokens of JSON, from a stream. jansson would hold a whole document, and its integers stop at 2^63. It
 * also takes what Python prints: single quotes, and any bare word. */
#ifndef BITFLOOR_JSON_TOKENS_H
#define BITFLOOR_JSON_TOKENS_H

#include "datasets/readers/text/scanner.h"

enum { JSON_END = -1, JSON_FAILED = -2 };

/* Moves on to the next token, and returns its first byte, with LONGEST_TOKEN bytes in the window. */
int json_peek_slowly(scanner *scan);

BF_INLINE int json_peek(scanner *scan) {
    source *in = scan->in;
    if (UNLIKELY(available(in) <= LONGEST_TOKEN)) return json_peek_slowly(scan);
    in->at += *in->at == ' ';
    return LIKELY(*in->at > ' ') ? *in->at : json_peek_slowly(scan);
}

/* Takes this sign if it is next. */
BF_INLINE bool json_take(scanner *scan, uint8_t sign) {
    bool is_there = json_peek(scan) == sign;
    scan->in->at += is_there;
    return is_there;
}

/* Fails with what is there in place of what was wanted. */
bool json_refuse(scanner *scan, const char *wanted);

/* Takes a string or a bare word, which is valid until the next token. Of a very long string it gives the
 * start. */
bool json_take_scalar(scanner *scan, text_cell *word);

/* Takes any value, with all that it holds. */
bool json_skip(scanner *scan, size_t depth);

/* With its colon. */
bool json_skip_key(scanner *scan);

#endif

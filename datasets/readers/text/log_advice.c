#include "datasets/readers/text/log_advice.h"

const char *advise_on_log(const read_state *state, const source *in, text_span line, text_span cell,
                          bool is_table_cell) {
    (void)state, (void)in, (void)line, (void)cell, (void)is_table_cell;
    return NULL;
}

/* A screenful: the answer for each dataset, and any codec that failed. */
#ifndef BITFLOOR_ANSWERS_H
#define BITFLOOR_ANSWERS_H

#include "harness/report/report.h"

void print_answers(FILE *out, const report_request *request);

#endif

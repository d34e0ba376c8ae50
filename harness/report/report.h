/* What `bitfloor report` writes and prints, apart from the figures. */
#ifndef BITFLOOR_REPORT_H
#define BITFLOOR_REPORT_H

#include "harness/report/request.h"

/* Saves report.md and report.html. Fails if they cannot be written. */
bool write_report(const report_request *request);

/* Prints one screenful: the codec to ship and the smallest codec for each dataset, and any codec that
 * failed. */
void print_answers(FILE *out, const report_request *request);

#endif

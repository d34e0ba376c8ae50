/* Tests what the authors of some codecs have published against the results. */
#ifndef BITFLOOR_CLAIMS_H
#define BITFLOOR_CLAIMS_H

#include "harness/report/document.h"

/* Adds a table with each claim, its verdict, and either the evidence or the results that a test would
 * need. */
void add_claims(document *page, const result_set *results);

#endif

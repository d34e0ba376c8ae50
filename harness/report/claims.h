/* What the codecs' authors published, held against the results. */
#ifndef BITFLOOR_CLAIMS_H
#define BITFLOOR_CLAIMS_H

#include "harness/report/document.h"
#include "harness/results/results.h"

void add_claims(document *page, const result_set *all);

#endif

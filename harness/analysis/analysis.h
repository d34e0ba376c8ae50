/* What libbitfloor can tell about a dataset: its floors, and its arithmetic structure in words. The structure
 * explains to the user why some codecs do so much better than others. */
#ifndef BITFLOOR_ANALYSIS_H
#define BITFLOOR_ANALYSIS_H

#include <bitfloor.h>

#include "datasets/dataset.h"

/* Returns a dataset in the form that the library takes. The result points into the dataset. */
bf_lists dataset_as_lists(const dataset *data);

/* Returns the floors of a dataset, each summed over its lists. */
bf_floors dataset_floors(const dataset *data);

/* Returns a finding as a clause, such as "the usual gap is 60". */
const char *finding_text(const bf_finding *finding);

/* Returns the most important findings about a dataset, with SENTENCE_SEPARATOR between them. The text is
 * empty if there are none. */
const char *findings_about(const dataset *data);

#endif

/* What the page and the tables of a report are made from, and how they all call and mark a codec. */
#ifndef BITFLOOR_REQUEST_H
#define BITFLOOR_REQUEST_H

#include "harness/figures/figure.h"
#include "harness/report/table_columns.h"

typedef struct {
    const char *folder;            /* from --out; it exists */
    const result_set *all_results; /* the published claims are tested on all results, whichever are shown */
    ranking_list shown;            /* the results that --codec and --dataset leave */
    const figure_gallery *gallery;
    const char *missing_shards; /* a clause that names them, or NULL */
    double bandwidth;           /* for the advice, in bytes per second; 0 for the bandwidth of the run */
    table_columns columns;      /* from --columns, for the datasets' tables; empty for the defaults */
} report_request;

static inline const char *shown_dataset(const report_request *request, const dataset_record *data) {
    return dataset_name(request->gallery->names, data);
}

/* Text and tables call a codec by its spec, which a reader can rerun, unless --name gives other words. */
static inline const char *shown_codec(const report_request *request, const result *row) {
    return name_or_spec(request->gallery->names, row->codec);
}

/* Returns whether the codec is highlighted, which text and tables show by bold type. */
static inline bool is_in_bold(const report_request *request, const result *row) {
    return is_highlighted(request->gallery, row);
}

#endif

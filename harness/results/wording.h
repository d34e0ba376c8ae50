/* Puts results into words and numbers for people, so that the terminal, the reports and the figures agree.
 * All the texts that these functions return are kept text (common/text.h), or come from their arguments. */
#ifndef BITFLOOR_WORDING_H
#define BITFLOOR_WORDING_H

#include "common/message.h"
#include "harness/results/ranking.h"

/* ---- Numbers ---- */

/* Formats a number that is not negative with at least three digits: "12,300", "45.6", "0.123". */
const char *number_text(double value);

/* Formats bits per value with three decimals, or with three digits if the number is under 0.1. */
const char *bits_text(double bits);

/* Formats bits per value for a post: with two decimals, or with three digits if the number is under 1. */
const char *short_bits_text(double bits);

/* Formats a number of bytes: "1.5 MB". */
const char *size_text(double bytes);

/* Formats a bandwidth: "100 MB/s". */
const char *rate_text(double bytes_per_second);

/* Formats a time: "2.31 ms". */
const char *duration_text(double seconds);

/* Formats the timing of one operation, without its unit. */
const char *timing_text(const result *row, operation_id id);

/* Returns the unit of an operation's timings, such as "millions of values per second". */
const char *unit_text(operation_id id);

/* Returns a sentence that gives the units of all queries. */
const char *query_units_text(void);

/* Formats the spread of a speed: "±2%". */
const char *spread_text(speed measured);

/* Returns what a table has in place of the size of a result that is not ok: "failed" or "n/a". */
const char *no_size_text(const result *row);

/* ---- Floors ---- */

/* Defines the floor for a reader who meets the word for the first time. */
#define FLOOR_IS_THE_BOUND "The floor is the entropy bound."

typedef struct {
    const char *name; /* such as "floor up to each maximum" */
    double bits;      /* of the whole dataset */
} named_floor;

/* Returns the floor that sizes are compared with, as main_floor() chooses it. */
named_floor main_floor_of(const dataset_record *data);

/* Returns the dataset's other floor. */
named_floor other_floor_of(const dataset_record *data);

/* Returns a sentence that defines the floors of columns, or "" if none of these datasets is a column. */
const char *column_floor_text(ranking_list datasets);

/* Returns whether all these datasets are columns, so that the floors of sorted lists need no definition. */
bool has_only_columns(ranking_list datasets);

/* Formats a result's distance from the main floor: "+2.3%". A floor of zero has no percentages, so the
 * distance is then in bits per value: "+0.016 bits". */
const char *distance_text(const result *row);

/* ---- The order of the values ---- */

/* Returns a sentence that says what the order of a dataset costs, or "" if that was not measured. */
const char *order_cost_text(const dataset_record *data);

/* Returns the sentences that open the advice on an input that had to be sorted: what was lost, the size with
 * the order kept, and the option that keeps it. Other datasets have none. The caller frees `items`. */
words lost_order_sentences(const dataset_record *data);

/* Returns a short warning for a figure or table if any of its datasets had to be sorted, and otherwise "".
 * `renamings` are those of --name. */
const char *lost_order_warning(ranking_list datasets, words renamings);

/* Returns the sentences of a dataset's `assumptions` that lost_order_sentences does not have. The caller
 * frees `items`. */
words notes_about(const dataset_record *data);

/* ---- Datasets and runs ---- */

/* Describes a dataset's size: "8 lists, 524,288 values of 26 bits". */
const char *dataset_text(const dataset_record *data);

/* Returns a warning if the dataset was too small for some codec to be timed fairly, and otherwise NULL. */
const char *small_data_warning(ranking ranked);

/* Returns a sentence that says so if the speeds were measured on a sample of the dataset, and otherwise
 * "". */
const char *sample_text(ranking ranked);

/* Names every CPU and commit of these results: "CPU: Z80. bitfloor commit 1a2b3c4." */
const char *origin_text(ranking_list datasets);

/* Says that each codec ran on one core, and with which vector instructions. origin_text follows. */
const char *machine_text(ranking_list datasets);

/* Splits a dataset's `assumptions` or `findings` into their sentences. The caller frees `items`. */
words split_sentences(const char *text);

/* ---- Display names ----
 *
 * --name and --title take *renamings* of the form KEY=WORDS, such as "sparse:lists=8=our test data". */

/* Returns the length of a renaming's key, or 0 if the text has no key or no words. */
size_t key_length(const char *renaming);

/* Returns the words of the last renaming that has this key, or NULL. */
const char *words_for(words renamings, const char *key);

/* Returns the user's words for a codec's spec, or else the spec. Words for a name alone replace that name
 * in its specs, so "idea=Mine" turns "idea:k=2" into "Mine k=2". */
const char *name_or_spec(words renamings, const char *spec);

/* Returns what to call a dataset: the user's words for it, or else its title, or else its name. */
const char *dataset_name(words renamings, const dataset_record *data);

/* Returns what to call a codec: the user's words for it, or else its title, or else its spec. */
const char *codec_name(words renamings, const result *row);

#endif

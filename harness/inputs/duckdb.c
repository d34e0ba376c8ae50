/* Reads Parquet through the duckdb program, which needs no extension for that format.
 *
 * One run of the program prints the type of each column, such as STRUCT(id BIGINT, tags INTEGER[]), and what
 * the file says of each leaf. The leaves of those types are the file's leaves, in the same order. A second
 * run selects the rows. */
#include <stdlib.h>

#include "common/memory.h"
#include "harness/codecs/plugin_tools.h"
#include "harness/inputs/table_tool.h"

/* -init keeps the user's settings from changing the output. No extension is loaded or downloaded, and no
 * temporary folder is made. */
static bool start_duckdb(tool_child *child) {
    words command = {0};
    add_program(&command, "DUCKDB", "duckdb");
    ADD_WORDS(&command, "-batch", "-init", "/dev/null", "-bail", "-list", "-noheader");
    if (!start_table_tool(child, command)) return false;
    send_to_tool(child, "SET autoinstall_known_extensions = false; SET autoload_known_extensions = false; "
                        "SET temp_directory = ''; SET enable_progress_bar = false; "
                        "SET enable_geoparquet_conversion = false;\n");
    return true;
}

/* ---- Types ---- */

typedef struct {
    const char *start; /* of duckdb's name for the type */
    const char *type;
    unsigned digits; /* the finest unit of time that duckdb keeps in it */
} duckdb_type;

/* The first row that matches applies. */
static const duckdb_type types[] = {{"TIMESTAMP_NS", TYPE_TIMESTAMPS, 9},
                                    {"TIMESTAMPTZ_NS", TYPE_TIMESTAMPS, 9},
                                    {"TIMESTAMP", TYPE_TIMESTAMPS, 6},
                                    {"TIME_NS", TYPE_TIMES_OF_DAY, 9},
                                    {"TIME", TYPE_TIMES_OF_DAY, 6},
                                    {"DATE", TYPE_DATES, 0},
                                    {"TINYINT", TYPE_INTEGERS, 0},
                                    {"SMALLINT", TYPE_INTEGERS, 0},
                                    {"INTEGER", TYPE_INTEGERS, 0},
                                    {"BIGINT", TYPE_INTEGERS, 0},
                                    {"UTINYINT", TYPE_INTEGERS, 0},
                                    {"USMALLINT", TYPE_INTEGERS, 0},
                                    {"UINTEGER", TYPE_INTEGERS, 0},
                                    {"UBIGINT", TYPE_INTEGERS, 0},
                                    {"DECIMAL", TYPE_DECIMALS, 0},
                                    {"FLOAT", TYPE_FLOATS, 0},
                                    {"DOUBLE", TYPE_FLOATS, 0},
                                    {"\"NULL\"", TYPE_NULLS, 0},
                                    {"VARCHAR", "text", 0},
                                    {"JSON", "text", 0},
                                    {"BOOLEAN", "booleans", 0},
                                    {"INTERVAL", "intervals", 0},
                                    {"", "binary data", 0}};

/* What the file says of its leaves. */
typedef struct {
    const char *annotation; /* the physical, converted and logical types */
    uint64_t stored_size;
} parquet_leaf;

typedef struct {
    struct {
        parquet_leaf *items;
        size_t count;
    } leaves;
    table_fields *fields;
} schema_parser;

/* Where a type is in the schema. An expression for a value inside lists is a chain of list_transform. Its
 * innermost part is `value`, and `opening` is what comes before that. */
typedef struct {
    const char *name, *opening, *value;
    unsigned depth, nesting;
} schema_place;

static bool has_prefix(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

/* Returns the end of the name or type at `at`, which is the first of `stops` outside quotes and brackets. */
static const char *skip_to(const char *at, const char *stops) {
    bool is_quoted = false;
    for (size_t depth = 0; *at && (is_quoted || depth > 0 || !strchr(stops, *at)); at++) {
        is_quoted ^= *at == '"';
        if (!is_quoted) depth += (size_t)(*at == '(') - (size_t)(*at == ')');
    }
    return at;
}

/* Returns the unit that the file gives a time. INT96 has no annotation, and duckdb reads it in
 * microseconds. */
static unsigned digits_of_time(const char *annotation) {
    if (strstr(annotation, "NanoSeconds")) return 9;
    return strstr(annotation, "MilliSeconds") || strstr(annotation, "_MILLIS ") ? 3 : 6;
}

static void add_leaf(schema_parser *parser, const char *text, schema_place place) {
    const duckdb_type *type = types;
    while (!has_prefix(text, type->start)) type++;
    size_t index = parser->fields->count;
    parquet_leaf leaf = index < parser->leaves.count ? parser->leaves.items[index] : (parquet_leaf){"", 0};
    table_field field = {place.name, type->type, 0, place.depth, leaf.stored_size, place.value};
    if (type->digits > 0) {
        field.digits = digits_of_time(leaf.annotation);
        field.sql = say("epoch_%cs(%s)", "mun"[field.digits / 3 - 1], place.value);
        if (field.digits > type->digits) field.type = "nanoseconds, which this duckdb would round";
    } else if (strcmp(type->type, TYPE_DATES) == 0) {
        field.sql = say("(%s - DATE '1970-01-01')", place.value);
    } else if (strcmp(type->type, TYPE_DECIMALS) == 0) {
        field.digits = (unsigned)strtoul(text + strcspn(text, ",") + (strchr(text, ',') != NULL), NULL, 10);
        if (field.digits == 0) field.type = TYPE_INTEGERS;
    } else if (strcmp(type->type, TYPE_FLOATS) == 0 && strstr(leaf.annotation, "DECIMAL")) {
        field.type = "decimals, which duckdb would round";
    }
    field.sql = say("%s%s", place.opening, field.sql);
    for (unsigned i = 0; i < place.depth; i++) field.sql = say("%s)", field.sql);
    APPEND(*parser->fields, field);
}

static schema_place inside_list(schema_place place) {
    place.opening = say("%slist_transform(%s, lambda x: ", place.opening, place.value);
    place.value = "x";
    place.depth++;
    return place;
}

/* The name reaches the SQL as hex digits. */
static schema_place inside_struct(schema_place place, const char *name, unsigned lists) {
    const char *digits = "";
    for (const char *at = name; *at; at++) digits = say("%s%02x", digits, (uint8_t)*at);
    while (lists-- > 0) place.name = say("%s[]", place.name);
    place.name = say("%s.%s", place.name, name);
    place.value = say("struct_extract(%s, decode(unhex('%s')))", place.value, digits);
    place.nesting++;
    return place;
}

static const char *without_quotes(const char *at, const char *end) {
    const char *name = "";
    bool is_quoted = *at == '"';
    for (at += is_quoted; at < end - is_quoted; at += 1 + (*at == '"')) name = say("%s%c", name, *at);
    return name;
}

/* Adds the leaves of the type that starts at `text`. A map is a list of structs with a key and a value. */
static void add_leaves(schema_parser *parser, const char *text, schema_place place) {
    unsigned lists = 0;
    for (const char *at = skip_to(text, "[,)"); *at == '['; at = skip_to(at + 1, "[,)"), lists++)
        place = inside_list(place);
    bool is_map = has_prefix(text, "MAP(");
    if ((!is_map && !has_prefix(text, "STRUCT(")) || place.nesting == MAX_BRACKET_DEPTH) {
        add_leaf(parser, text, place);
        return;
    }
    if (is_map) {
        place.value = say("map_entries(%s)", place.value);
        place = inside_list(place);
        lists++;
    }
    const char *at = strchr(text, '(');
    for (size_t member = 0; *at == '(' || *at == ','; member++, at = skip_to(at, ",)")) {
        at += 1 + strspn(at + 1, " ");
        const char *name = is_map ? (member == 0 ? "key" : "value") : without_quotes(at, skip_to(at, " "));
        if (!is_map) at = skip_to(at, " ");
        at += strspn(at, " ");
        add_leaves(parser, at, inside_struct(place, name, lists));
    }
}

/* ---- The two runs ---- */

static const char *table_of(const tool_child *child) {
    return say("read_parquet('%s', hive_partitioning = false)", child->path);
}

/* Every line has three cells, of which the first says what the line is about. */
static bool describe_by_duckdb(tool_child *child, table_fields *fields) {
    if (!start_duckdb(child)) return false;
    send_to_tool(
        child,
        say("SELECT concat_ws(chr(9), 'leaf', hex(concat(type, ' ', converted_type, ' ', logical_type)), 0) "
            "FROM parquet_schema('%s') WHERE type IS NOT NULL AND coalesce(num_children, 0) = 0;\n"
            "SELECT concat_ws(chr(9), 'size', column_id, sum(total_compressed_size)) "
            "FROM parquet_metadata('%s') GROUP BY column_id;\n"
            "SELECT concat_ws(chr(9), 'column', hex(column_name), hex(column_type)) "
            "FROM (DESCRIBE FROM %s);\n",
            child->path, child->path, table_of(child)));
    end_tool_input(child);
    schema_parser parser = {.fields = fields};
    const char *cells[3];
    for (size_t columns = 0; read_tool_line(child, cells, COUNT_OF(cells));) {
        size_t leaf = strtoul(cells[1], NULL, 10);
        if (strcmp(cells[0], "leaf") == 0)
            APPEND(parser.leaves, (parquet_leaf){text_from_hex(cells[1]), 0});
        else if (strcmp(cells[0], "size") == 0 && leaf < parser.leaves.count)
            parser.leaves.items[leaf].stored_size = strtoull(cells[2], NULL, 10);
        else if (strcmp(cells[0], "column") == 0)
            add_leaves(&parser, text_from_hex(cells[2]),
                       (schema_place){text_from_hex(cells[1]), "", say("#%zu", ++columns), 0, 0});
    }
    free(parser.leaves.items);
    return end_table_tool(child) &&
           ((fields->count > 0 && fields->count == parser.leaves.count) ||
            fail("its types do not match the file's columns, as happens with VARIANT; install pyarrow"));
}

static bool request_from_duckdb(tool_child *child, table_fields fields, row_request request) {
    if (!start_duckdb(child)) return false;
    send_to_tool(child, "SELECT concat_ws(chr(9)");
    if (request.group != SIZE_MAX)
        send_to_tool(child,
                     say(", coalesce('x' || hex(%s::VARCHAR), 'NULL')", fields.items[request.group].sql));
    for (size_t i = 0; i < request.count; i++)
        send_to_tool(child, say(", coalesce(%s::VARCHAR, 'NULL')", fields.items[request.fields[i]].sql));
    send_to_tool(child, say(") FROM %s;\n", table_of(child)));
    end_tool_input(child);
    return true;
}

const table_tool duckdb_tool = {"duckdb", describe_by_duckdb, request_from_duckdb};

#include "harness/operations/queries.h"

#include <stdlib.h>

#include "common/memory.h"
#include "common/random.h"

size_t add_query_list(query_source *source, const void *values, size_t count) {
    dataset *lists = &source->lists;
    if (lists->count + count >= source->value_capacity) {
        source->value_capacity = 2 * (lists->count + count) + 1;
        lists->values = realloc(lists->values, bytes_for(lists, source->value_capacity));
        if (!lists->values) out_of_memory();
    }
    if (count > 0) memcpy(values_from(lists, lists->count), values, bytes_for(lists, count));
    lists->count += count;
    lists->ends = with_room(lists->ends, lists->list_count, sizeof *lists->ends);
    lists->ends[lists->list_count] = lists->count;
    return lists->list_count++;
}

query make_set_query(query_source *source, const size_t *lists, size_t count) {
    assert(source->operands.count + count <= UINT32_MAX);
    query made = {.set = {(uint32_t)source->operands.count, (uint32_t)count, 0}};
    for (size_t i = 0; i < count; i++) APPEND(source->operands, lists[i]);
    return made;
}

size_t operand_values(const query_source *source, const query *asked) {
    size_t values = 0;
    for (size_t i = 0; i < asked->set.operand_count; i++)
        values += list_length(&source->lists, operands_of(source, asked)[i]);
    return values;
}

uint64_t draw_member_or_near(query_source *source, size_t list, size_t index) {
    assert(index < list_length(&source->lists, list));
    size_t at = list_start(&source->lists, list) + index;
    uint64_t value = dataset_value(&source->lists, at);
    uint64_t previous = index > 0 ? dataset_value(&source->lists, at - 1) : 0;
    if (next_random(&source->random) % 2 || value - previous < 2) return value;
    return previous + 1 + next_random(&source->random) % (value - previous - 1);
}

size_t plain_rank(const void *values, size_t count, uint64_t target, bool wide) {
    size_t low = 0;
    for (size_t high = count; low < high;) {
        size_t middle = (low + high) / 2;
        if (value_at(values, middle, wide) < target)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

size_t plain_combination(bool unites, const void *a, size_t a_count, const void *b, size_t b_count, bool wide,
                         void *out) {
    size_t count = 0;
    for (size_t i = 0, j = 0; i < a_count || j < b_count;) {
        bool in_a = i < a_count && (j == b_count || value_at(a, i, wide) <= value_at(b, j, wide));
        bool in_b = j < b_count && (i == a_count || value_at(b, j, wide) <= value_at(a, i, wide));
        if (unites || (in_a && in_b))
            set_value(out, count++, in_a ? value_at(a, i, wide) : value_at(b, j, wide), wide);
        i += in_a;
        j += in_b;
    }
    return count;
}

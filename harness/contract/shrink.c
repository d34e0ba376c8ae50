#include "harness/contract/shrink.h"

#include <stdlib.h>

#include "common/integers.h"
#include "common/memory.h"
#include "harness/system/terminal.h"

typedef struct {
    bf_shape *shape;
    uint8_t *values, *candidate;
    list_visitor *still_fails;
    void *context;
    double deadline;
} shrinker;

static bool adopt_if_failing(const shrinker *self, size_t count) {
    bf_shape shape = {count, self->shape->width, self->shape->strict};
    if (seconds_now() > self->deadline || !self->still_fails(self->context, shape, self->candidate))
        return false;
    memcpy(self->values, self->candidate, count * value_size(is_wide(shape.width)));
    *self->shape = shape;
    return true;
}

static bool can_drop(const shrinker *self, size_t start, size_t length) {
    size_t size = value_size(is_wide(self->shape->width)), count = self->shape->count - length;
    memcpy(self->candidate, self->values, start * size);
    memcpy(self->candidate + start * size, self->values + (start + length) * size, (count - start) * size);
    return count > 0 && adopt_if_failing(self, count);
}

/* A binary search for the least value that this one may take and still fail. */
static void lower_value(const shrinker *self, size_t index) {
    bool wide = is_wide(self->shape->width);
    uint64_t least = index ? value_at(self->values, index - 1, wide) + self->shape->strict : 0;
    for (uint64_t next = least; least < value_at(self->values, index, wide);
         next = least + (value_at(self->values, index, wide) - least) / 2) {
        memcpy(self->candidate, self->values, self->shape->count * value_size(wide));
        set_value(self->candidate, index, next, wide);
        if (!adopt_if_failing(self, self->shape->count)) least = next + 1;
    }
}

void shrink_list(bf_shape *shape, void *values, list_visitor *still_fails, void *context, double seconds) {
    shrinker self = {shape,       values,  allocate(shape->count, sizeof(uint64_t)),
                     still_fails, context, seconds_now() + seconds};
    for (size_t length = shape->count / 2; length > 0; length /= 2)
        for (size_t start = 0; start + length <= shape->count;)
            if (!can_drop(&self, start, length)) start += length;
    for (size_t i = 0; i < shape->count; i++) lower_value(&self, i);
    free(self.candidate);
}

#include "datasets/readers/stream/content.h"

#include "common/message.h"

/* Damage often shows as a bad value before the checksum is reached. The unpacker's verdict is the better
 * message, so the content is drained even after a failure. */
bool read_content(const char *name, source_filler *fill, void *state, content_reader reader) {
    source content = source_open(name, fill, state);
    bool ok = reader.read(reader.context, &content);
    ok = source_drain(&content) && ok;
    source_close(&content);
    return ok;
}

bool refuse_damage(const source *in, const char *why) {
    return fail("%s: damaged or cut short near byte %s (%s); get the file again", in->name,
                grouped((double)source_offset(in)), why ? why : "unexpected end");
}

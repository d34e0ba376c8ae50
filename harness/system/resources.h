/* Files of the source tree that are built into the program, so that it runs from anywhere. */
#ifndef BITFLOOR_RESOURCES_H
#define BITFLOOR_RESOURCES_H

/* The text of the file with this base name, which must be one that harness/CMakeLists.txt embeds. */
const char *resource(const char *name);

#endif

/* What the loaders of plug-ins share: running a language's tools as the environment sets them up, a temporary
 * folder for their output, and loading code that may crash. */
#ifndef BITFLOOR_PLUGIN_TOOLS_H
#define BITFLOOR_PLUGIN_TOOLS_H

#include "common/words.h"

/* Appends any number of words to a command line. */
#define ADD_WORDS(command_line, ...) add_words(command_line, (const char *[]){__VA_ARGS__, NULL})
void add_words(words *command_line, const char *const *added);

/* Appends the command that an environment variable such as CC names, or `fallback` if the variable is blank.
 * The value is the path of a file, or else a program and its first arguments with spaces between them. */
void add_program(words *command_line, const char *variable, const char *fallback);

/* Appends the words of an environment variable such as CFLAGS. Quotes and backslashes work as in a shell, but
 * nothing is expanded or run. Fails if a quote is not closed. */
bool add_flags(words *command_line, const char *variable);

/* Runs a compiler in `folder`, or in the current folder if that is NULL. `title` is a phrase such as "the C
 * compiler", and `variable` is the environment variable that names the compiler. Both are for messages. */
bool run_compiler(words *command_line, const char *folder, const char *title, const char *variable);

/* Makes a temporary folder, and returns its path, or NULL with a message. Interrupts are held back until the
 * folder is removed, so that the folder is not left behind. */
const char *make_temporary_folder(void);

/* Removes the folder of make_temporary_folder with all its files. */
void remove_temporary_folder(const char *folder);

/* Makes FOLDER/NAME a file with this text. A file that has the text already keeps its date, so that a build
 * tool sees no change. */
bool write_source(const char *folder, const char *name, const char *text);

/* Returns the content of a small text file as kept text, or NULL if the file cannot be read. */
const char *read_source(const char *path);

/* Calls `load`, which runs a plug-in's own code, and returns its result. That code may crash or hang, so a
 * child process tries it first. */
bool load_safely(bool (*load)(void *context), void *context);

/* Stores the address of a shared object's function in *function, or NULL if the object lacks the function. */
void find_function(void *handle, const char *name, void *function);

#endif

# Embeds FILES in the program. Writes the name and the bytes of each file to OUTPUT, as C initialisers that
# harness/system/files.c includes.
set(entries "")
foreach(path IN LISTS FILES)
    get_filename_component(name "${path}" NAME)
    file(READ "${path}" bytes HEX)
    string(REGEX REPLACE "(..)" "0x\\1," bytes "${bytes}")
    string(APPEND entries "{\"${name}\", (const unsigned char[]){${bytes}0}},\n")
endforeach()
file(WRITE "${OUTPUT}" "${entries}")

# Implements BITFLOOR_CODECS from the rows of codecs/table.c, which declare what each codec needs.
#
# The chosen rows are written to a header, which replaces the table and says which groups of kernels to keep.
# A file NAME.c or a folder NAME belongs to the codec of that name, and is compiled only if that codec is chosen or a
# chosen row names it. All other sources are compiled, and the linker leaves out those that nothing refers to.

# Writes `header`, and removes the files of unneeded codecs from the list named by `sources_name`. The list's paths are
# relative to the current source folder, which has table.c.
# Spaces, commas or semicolons separate the names in `codecs`.
function(choose_codecs codecs sources_name header)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS table.c)
    file(READ "${CMAKE_CURRENT_SOURCE_DIR}/table.c" text)
    string(REGEX MATCHALL "    METHOD\\([^)]*\\)" rows "${text}")
    list(TRANSFORM rows REPLACE "^ *METHOD\\(([^,]*),.*" "\\1" OUTPUT_VARIABLE names)

    string(REGEX MATCHALL "[^ ,;]+" chosen "${codecs}")
    list(REMOVE_DUPLICATES chosen)
    set(content "#define EACH_CHOSEN_METHOD(METHOD)")
    set(unneeded ${names})
    foreach(codec IN LISTS chosen)
        list(FIND names "${codec}" index)
        if(index EQUAL -1)
            list(JOIN names " " names)
            message(FATAL_ERROR "BITFLOOR_CODECS names '${codec}', which is not a codec. The codecs are: ${names}")
        endif()
        list(GET rows ${index} row)
        string(APPEND content "${row}")
        string(REGEX REPLACE ".*\"(.*)\".*" "\\1" other_codecs "${row}")
        separate_arguments(other_codecs)
        list(REMOVE_ITEM unneeded ${codec} ${other_codecs})
    endforeach()
    file(CONFIGURE OUTPUT "${header}" CONTENT "${content}\n")

    set(sources ${${sources_name}})
    foreach(codec IN LISTS unneeded)
        list(FILTER sources EXCLUDE REGEX "/${codec}(\\.c$|/)")
    endforeach()
    set(${sources_name} "${sources}" PARENT_SCOPE)
endfunction()

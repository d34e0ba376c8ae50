# bitfloor_add_ratio_gate(NAME name PLUGIN target-or-file BASELINE file
#                         [DATA path...] [CODECS spec...] [RUN_OPTIONS word...] [CHECK_OPTIONS word...])
#
# Adds the test `name`, which fails if a codec's output has grown since the baseline was recorded, and the target
# `name-accept`, which records the baseline. docs/guide-gate.md describes the arguments.
#
# The test and the target run this same file as a script, with SETTINGS naming a file that the function generated.

if(NOT CMAKE_SCRIPT_MODE_FILE)
    function(bitfloor_add_ratio_gate)
        cmake_parse_arguments(PARSE_ARGV 0 gate "" "NAME;PLUGIN;BASELINE" "DATA;CODECS;RUN_OPTIONS;CHECK_OPTIONS")
        if(gate_UNPARSED_ARGUMENTS OR NOT gate_NAME OR NOT gate_BASELINE OR NOT (gate_PLUGIN OR gate_CODECS)
           OR NOT (gate_DATA OR gate_RUN_OPTIONS))
            message(FATAL_ERROR "bitfloor_add_ratio_gate needs NAME, BASELINE, PLUGIN or CODECS, and DATA or RUN_OPTIONS")
        endif()
        if(NOT TARGET bitfloor::program)
            message(FATAL_ERROR "bitfloor_add_ratio_gate needs the bitfloor program; build bitfloor with BITFLOOR_PROGRAM=ON")
        endif()

        set(plugin "${gate_PLUGIN}")
        if(TARGET "${gate_PLUGIN}")
            set(plugin "$<TARGET_FILE:${gate_PLUGIN}>")
        endif()
        set(folder "${CMAKE_CURRENT_BINARY_DIR}/${gate_NAME}-gate")
        set(settings "${folder}/settings-$<CONFIG>.cmake")
        file(GENERATE OUTPUT "${settings}" CONTENT "
            set(program [==[$<TARGET_FILE:bitfloor::program>]==])
            set(plugin [==[${plugin}]==])
            set(baseline [==[${gate_BASELINE}]==])
            set(data [==[${gate_DATA}]==])
            set(codecs [==[${gate_CODECS}]==])
            set(run_options [==[${gate_RUN_OPTIONS}]==])
            set(check_options [==[${gate_CHECK_OPTIONS}]==])
            set(sizes [==[${folder}/sizes]==])
            set(accept_command [==[cmake --build \"${CMAKE_BINARY_DIR}\" --target ${gate_NAME}-accept]==])\n")

        set(script -P "${CMAKE_CURRENT_FUNCTION_LIST_FILE}")
        add_test(NAME ${gate_NAME} COMMAND "${CMAKE_COMMAND}" "-DSETTINGS=${settings}" ${script}
                 WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}")
        add_custom_target(${gate_NAME}-accept COMMAND "${CMAKE_COMMAND}" "-DSETTINGS=${settings}" -DACCEPT=ON ${script}
                          WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}" VERBATIM)
        add_dependencies(${gate_NAME}-accept bitfloor::program)
        if(TARGET "${gate_PLUGIN}")
            add_dependencies(${gate_NAME}-accept ${gate_PLUGIN})
        endif()
    endfunction()
    return()
endif()

# ---- The script ----

cmake_minimum_required(VERSION 3.21)
include("${SETTINGS}")

# Stores the names of the codecs that the program has with these further arguments.
function(list_codecs result)
    execute_process(COMMAND "${program}" list --plain ${ARGN} OUTPUT_VARIABLE names OUTPUT_STRIP_TRAILING_WHITESPACE
                    COMMAND_ERROR_IS_FATAL ANY)
    string(REPLACE "\n" ";" names "${names}")
    set(${result} "${names}" PARENT_SCOPE)
endfunction()

if(NOT ACCEPT AND NOT EXISTS "${baseline}")
    message(FATAL_ERROR "There is no baseline ${baseline} yet. To record it: ${accept_command}")
endif()
if(plugin)
    list(APPEND run_options "--plugin=${plugin}")
endif()
if(NOT codecs)
    list_codecs(built_in)
    list_codecs(codecs "--plugin=${plugin}")
    list(REMOVE_ITEM codecs ${built_in})
endif()
list(TRANSFORM codecs PREPEND "--codec=")

# Status 1 means that a codec failed. The check then names the codec, and a baseline is not recorded.
execute_process(COMMAND "${program}" run --no-time "--out=${sizes}" ${codecs} ${run_options} -- ${data}
                RESULT_VARIABLE status)
if(NOT status STREQUAL "0" AND (ACCEPT OR NOT status STREQUAL "1"))
    message(FATAL_ERROR "bitfloor run failed; its messages are above.")
endif()

if(ACCEPT)
    execute_process(COMMAND "${program}" baseline "${sizes}" "--out=${baseline}" COMMAND_ERROR_IS_FATAL ANY)
else()
    execute_process(COMMAND "${program}" check "--accept-with=${accept_command}" ${check_options} -- "${baseline}" "${sizes}"
                    RESULT_VARIABLE status)
    if(NOT status STREQUAL "0")
        message(FATAL_ERROR "The ratio gate failed; its messages are above.")
    endif()
endif()

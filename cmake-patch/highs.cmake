# How HiGHS is compiled. `src/lib.rs` has CMake read this before the project.

# -O3 takes longer to compile, and solves no faster. Hidden symbols can be inlined.
set(CMAKE_C_FLAGS_RELEASE "-O2 -DNDEBUG -fvisibility=hidden" CACHE STRING "")
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG -fvisibility=hidden" CACHE STRING "")
set(BUILD_TESTING OFF CACHE BOOL "")

# Much of the time goes to headers that all its files share, so they are compiled in batches. These two serve the C
# files, and all files if CMake is older than 3.19.
set(CMAKE_UNITY_BUILD ON CACHE BOOL "")
set(CMAKE_UNITY_BUILD_BATCH_SIZE 24 CACHE STRING "")

# Takes the C++ sources that match out of CMake's batches, and makes them one batch with its own optimisation.
function(routebound_batch name level pattern)
  get_target_property(folder highs SOURCE_DIR)
  get_target_property(sources highs SOURCES)
  set(members ${sources})
  list(FILTER members INCLUDE REGEX "^(${pattern}).*\\.(cpp|cc)$")
  list(FILTER members EXCLUDE REGEX "^/") # earlier batches
  if(members)
    list(REMOVE_ITEM sources ${members})
    list(TRANSFORM members REPLACE "(.+)" "#include \"${folder}/\\1\"\n")
    string(CONCAT text ${members})
    set(batch "${CMAKE_BINARY_DIR}/highs/${name}.cpp")
    file(CONFIGURE OUTPUT "${batch}" CONTENT "${text}" @ONLY)
    set_source_files_properties("${batch}" TARGET_DIRECTORY highs PROPERTIES COMPILE_OPTIONS "${level}")
    set_target_properties(highs PROPERTIES SOURCES "${batch};${sources}")
  endif()
endfunction()

# The simplex and the MIP search keep -O2. -O1 compiles in two thirds of its time, and -Og in a third.
function(routebound_batches)
  if(NOT TARGET highs)
    return()
  endif()
  set(hot -O2)
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    # These passes take a third of the time, and gain nothing measurable.
    list(APPEND hot -fno-inline-functions -fno-schedule-insns2 -fno-tree-vectorize -fno-gcse -fno-ipa-icf
      -fno-expensive-optimizations -fno-tree-vrp)
    # In kilobytes. With less, the compiler keeps stopping to collect garbage.
    target_compile_options(highs PRIVATE --param=ggc-min-heapsize=600000)
  endif()
  if(CMAKE_CXX_COMPILER_ID STREQUAL Clang)
    # zig, which builds the wheel, would add debug information, and run-time checks at the lower levels.
    target_compile_options(highs PRIVATE -g0 -fno-sanitize=undefined)
  endif()
  set(other_solvers "ipm/hipo/|pdlp/|qpsolver/|presolve/ICrash|model/HighsHessian")
  routebound_batch(unused -Og "${other_solvers}|io/|lp_data/Highs(Iis|Ranging|Deprecated)")
  routebound_batch(interface -O1 "interfaces/|lp_data/|ipm/")
  routebound_batch(presolve -O1 "presolve/")
  routebound_batch(search "${hot}" "mip/")
  routebound_batch(simplex "${hot}" "")
endfunction()

# CMake reads this file several times, and before the target exists.
get_property(routebound_is_deferred GLOBAL PROPERTY routebound_is_deferred)
if(CMAKE_VERSION VERSION_GREATER_EQUAL 3.19 AND NOT routebound_is_deferred)
  set_property(GLOBAL PROPERTY routebound_is_deferred TRUE)
  cmake_language(DEFER CALL routebound_batches)
endif()

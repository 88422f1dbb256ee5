# Builds HiGHS without optimisation and from few large files, which takes a fraction of the time.
# The tests give it only small programs.
set(CMAKE_C_FLAGS_RELEASE "-O0 -DNDEBUG" CACHE STRING "")
set(CMAKE_CXX_FLAGS_RELEASE "-O0 -DNDEBUG" CACHE STRING "")
set(CMAKE_INTERPROCEDURAL_OPTIMIZATION OFF CACHE BOOL "")
set(CMAKE_UNITY_BUILD ON CACHE BOOL "")

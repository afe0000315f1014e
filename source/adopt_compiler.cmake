# For use before project(), once deal.II is found. deal.II's flags are meant for its own compiler,
# and if that is a wrapper such as mpicxx, it alone knows where MPI is. A user's choice holds.
if(NOT CMAKE_CXX_COMPILER AND "$ENV{CXX}" STREQUAL "" AND EXISTS "${DEAL_II_CXX_COMPILER}")
  set(CMAKE_CXX_COMPILER "${DEAL_II_CXX_COMPILER}" CACHE FILEPATH "The C++ compiler")
endif()

# Finds deal.II, of whatever version, so that one that is too old can be refused by name. If the user
# names a folder, no other is searched. This runs before project() and again after it.
if(NOT DEFINED named_deal_ii)
  set(named_deal_ii "${DEAL_II_DIR}")
  if(NOT named_deal_ii)
    set(named_deal_ii "$ENV{DEAL_II_DIR}")
  endif()

  # What an earlier configuring has found must not win over a new name.
  if(named_deal_ii AND CMAKE_CACHEFILE_DIR AND CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR
      AND NOT named_deal_ii STREQUAL "${TERCET_NAMED_DEAL_II}")
    unset(deal.II_DIR CACHE)
  endif()
  if(named_deal_ii)
    set(TERCET_NAMED_DEAL_II "${named_deal_ii}" CACHE INTERNAL "The latest DEAL_II_DIR")
  endif()
  if(deal.II_DIR)
    set(named_deal_ii "${deal.II_DIR}")
  endif()
endif()

if(named_deal_ii)
  find_package(deal.II QUIET PATHS "${named_deal_ii}" NO_DEFAULT_PATH)
else()
  find_package(deal.II QUIET)
endif()

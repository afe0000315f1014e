# Sets `result` to deal.II's linker flags, as one option for target_link_options.
function(tercet_linker_flags result)
  set(flags "${DEAL_II_LINKER_FLAGS}")

  # deal.II names a linker that copes with its size, where the default one takes twenty times as
  # long. But that linker need not be installed.
  if(flags MATCHES "-fuse-ld=([^ ]+)")
    set(wanted ${CMAKE_MATCH_1})
    include(CheckLinkerFlag)
    set(choice "")
    foreach(linker ${wanted} mold lld gold)
      check_linker_flag(CXX -fuse-ld=${linker} TERCET_LINKS_WITH_${linker})
      if(TERCET_LINKS_WITH_${linker})
        set(choice -fuse-ld=${linker})
        break()
      endif()
      unset(TERCET_LINKS_WITH_${linker} CACHE) # It may be there next time.
    endforeach()
    if(NOT TERCET_LINKS_WITH_${wanted})
      message(STATUS "deal.II's linker, ${wanted}, is not installed: linking may be slow")
    endif()
    string(REGEX REPLACE "-fuse-ld=[^ ]+" "${choice}" flags "${flags}")
  endif()

  # Of separate options CMake drops repeated ones, such as the second -Wl,-rpath of an MPI.
  set(${result} "SHELL:${flags}" PARENT_SCOPE)
endfunction()

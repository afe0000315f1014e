# Runs at installation. Takes a folder that Python searches under the prefix, or else Debian's, which
# serves every version. The python3 on the path has the last word.
cmake_path(ABSOLUTE_PATH CMAKE_INSTALL_PREFIX NORMALIZE OUTPUT_VARIABLE python_prefix)
cmake_path(APPEND python_prefix lib/python3/dist-packages OUTPUT_VARIABLE python_folder)
foreach(python /usr/bin/python3 python3)
  execute_process(COMMAND ${python} -c [[
import pathlib, site, sys
folders = map(pathlib.Path, [*site.getsitepackages(), site.getusersitepackages()])
print(next(folder for folder in folders if folder.parent.parent.parent == pathlib.Path(sys.argv[1])))
]] ${python_prefix} OUTPUT_VARIABLE found OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  if(found)
    set(python_folder ${found})
  endif()
endforeach()
file(INSTALL ${python_source}/tercet DESTINATION ${python_folder} PATTERN __pycache__ EXCLUDE)

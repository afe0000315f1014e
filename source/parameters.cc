#include <tercet/base/duplicate_communicator.h>
#include <tercet/case_file/case_file.h>
#include <tercet/case_file/entries.h>
#include <tercet/parameters.h>
#include <tercet/scheme/catalogue.h>

#include <sstream>

namespace tercet
{
  using namespace internal;

  void declare_parameters(dealii::ParameterHandler &handler, const Extensions &extensions)
  {
    declare_entries(handler, catalogue_with(extensions).vocabulary());
  }

  Settings read_settings(const dealii::ParameterHandler &handler,
                         MPI_Comm communicator,
                         const Extensions &extensions)
  {
    const DuplicateCommunicator duplicate(communicator);
    const Communicator ranks = duplicate.get();
    const Vocabulary vocabulary = catalogue_with(extensions).vocabulary();

    std::string text;
    ranks.on_root([&] { text = entry_lines(handler, vocabulary); });
    std::istringstream lines(ranks.broadcast(text));
    std::vector<std::string> entries;
    for (std::string line; std::getline(lines, line);)
      entries.push_back(line);
    return read_case(entries, vocabulary, ranks).settings;
  }
} // namespace tercet

#include <tercet/case_file/entries.h>

#include <deal.II/base/parameter_handler.h>

#include <sstream>

namespace tercet::internal
{
  namespace
  {
    /// Keeps a ParameterHandler in a key's subsection while it lives.
    class Visit
    {
    public:
      Visit(dealii::ParameterHandler &handler, const std::string &key)
        : handler(handler)
        , is_inside(!section_of(key).empty())
      {
        if (is_inside)
          handler.enter_subsection(section_of(key));
      }

      ~Visit()
      {
        if (is_inside)
          handler.leave_subsection();
      }

      dealii::ParameterHandler *operator->() const { return &handler; }

    private:
      dealii::ParameterHandler &handler;
      const bool is_inside;
    };
  } // namespace

  Entries::Entries()
    : handler(std::make_unique<dealii::ParameterHandler>())
  {}

  Entries::~Entries() = default;

  void
  Entries::declare(const std::string &key, const std::string &preset, const std::string &meaning)
  {
    Visit(*handler, key)
      ->declare_entry(leaf_of(key), preset, dealii::Patterns::Anything(), meaning);
  }

  std::string Entries::print(const bool with_meanings) const
  {
    using Handler = dealii::ParameterHandler;
    std::ostringstream text;
    handler->print_parameters(
      text, (with_meanings ? Handler::PRM : Handler::ShortPRM) | Handler::KeepDeclarationOrder);
    return text.str();
  }
} // namespace tercet::internal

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

  void Entries::set(const std::string &key, const std::string &value)
  {
    Visit(*handler, key)->set(leaf_of(key), value);
  }

  std::string Entries::get(const std::string &key) const
  {
    return Visit(*handler, key)->get(leaf_of(key));
  }

  std::string Entries::print(const bool with_meanings) const
  {
    using Handler = dealii::ParameterHandler;
    std::ostringstream text;
    handler->print_parameters(
      text, (with_meanings ? Handler::PRM : Handler::ShortPRM) | Handler::KeepDeclarationOrder);
    return text.str();
  }

  std::string section_of(const std::string &key)
  {
    const std::size_t slash = key.rfind('/');
    return slash == std::string::npos ? "" : key.substr(0, slash);
  }

  std::string leaf_of(const std::string &key)
  {
    return key.substr(key.rfind('/') + 1);
  }
} // namespace tercet::internal

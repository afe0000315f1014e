#include <tercet/base/characters.h>
#include <tercet/base/errors.h>
#include <tercet/keys/paths.h>

#include <pwd.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>

namespace tercet::internal
{
  namespace
  {
    /// Empty if it is not set.
    std::string environment_value(const std::string &name)
    {
      const char *value = std::getenv(name.c_str());
      return value != nullptr ? value : "";
    }

    std::string home_folder(const std::string &user)
    {
      if (std::string home = environment_value("HOME"); user.empty() && !home.empty())
        return home;
      const passwd *account = user.empty() ? getpwuid(getuid()) : getpwnam(user.c_str());
      if (account == nullptr)
        throw InputError("starts with ~" + user +
                         ", but that home folder is not known.\nWrite the path out, or put ./ "
                         "before it for a folder of this very name.");
      return account->pw_dir;
    }

    /// Expands the variable whose `$` is at `place`, and moves that past it.
    std::string expand_variable(const std::string &path, std::size_t &place)
    {
      const bool starts_name = place == 0 || path[place - 1] == '/';
      const bool has_braces = path[place + 1] == '{';
      const std::size_t first = place + (has_braces ? 2 : 1);
      std::size_t end = first;
      while (is_letter(path[end]) || (end > first && is_digit(path[end])))
        ++end;
      if (has_braces && (end == first || path[end] != '}'))
        throw InputError("has a ${ without a name and its }.\nWrite it like ${HOME}.");

      const std::string name = path.substr(first, end - first);
      const std::string value = environment_value(name);
      if (value.empty() && !name.empty() && (starts_name || has_braces))
        throw InputError("uses the environment variable " + name +
                         ", which is empty or not set.\nExport it, or write the path out.");
      place = has_braces ? end + 1 : end;
      return value.empty() ? "$" + name : value;
    }

    std::string expanded_here(const std::string &path)
    {
      std::string result;
      std::size_t place = 0;
      if (path.rfind('~', 0) == 0)
        {
          place = std::min(path.find('/'), path.size());
          result = home_folder(path.substr(1, place - 1));
        }
      while (place < path.size())
        if (path[place] == '$')
          result += expand_variable(path, place);
        else
          result += path[place++];
      return result;
    }
  } // namespace

  std::string expanded_path(const std::string &path, const Communicator &communicator)
  {
    std::string result;
    communicator.on_root([&] { result = expanded_here(path); });
    return communicator.broadcast(result);
  }
} // namespace tercet::internal

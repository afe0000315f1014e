#include <tercet/base/errors.h>
#include <tercet/base/text.h>
#include <tercet/pictures/subject.h>

#include <algorithm>

namespace tercet::internal
{
  namespace
  {
    [[noreturn]] void misses_domain(const std::string &what, const Frame &frame, const int d)
    {
      throw RunError("The picture's " + what + " misses the domain, where " + axis_name(d) +
                     " goes from " + to_exact_text(frame.lower[d]) + " to " +
                     to_exact_text(frame.upper[d]) + ".");
    }
  } // namespace

  int variable_index(const Frame &frame, const std::string &name)
  {
    std::vector<std::string> names = frame.variables;
    names.emplace_back("level");
    const auto found = std::find(names.begin(), names.end(), name);
    if (found == names.end())
      throw RunError("There is no variable " + name + " to draw. Use " + alternatives(names) + ".");
    return found - names.begin();
  }

  std::string variable_name(const Frame &frame, const int index)
  {
    return index < static_cast<int>(frame.variables.size()) ? frame.variables[index] : "level";
  }

  Scale
  window_along(const Frame &frame, const PictureSettings &settings, const int axis, const int d)
  {
    if (settings.window.empty())
      return {frame.lower[d], frame.upper[d]};
    const Scale window{settings.window.at(2 * axis), settings.window.at(2 * axis + 1)};
    if (!(std::max(window.lower, frame.lower[d]) < std::min(window.upper, frame.upper[d])))
      misses_domain(
        "window from " + to_text(window.lower) + " to " + to_text(window.upper), frame, d);
    return window;
  }

  double slice_position(const Frame &frame, const PictureSettings &settings)
  {
    const int d = settings.slice_direction;
    const double place = settings.slice_position.value_or(0.5 * (frame.lower[d] + frame.upper[d]));
    if (!(place >= frame.lower[d] && place <= frame.upper[d]))
      misses_domain("slice at " + to_exact_text(place), frame, d);
    return place;
  }
} // namespace tercet::internal

#include <tercet/base/text.h>
#include <tercet/output/csv.h>
#include <tercet/output/error_estimate.h>

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <sstream>

namespace tercet::internal
{
  namespace
  {
    constexpr std::array<const char *, 3> norm_names = {"L1", "L2", "Linf"};

    /// Below this the differences fall by less than a fifth, and their sum says nothing.
    constexpr double least_order = 0.3;

    /// The order of the Runge–Kutta steps. A higher one is chance, or will not last.
    constexpr double highest_order = 3.;

    /// A mean difference below this share of its variable's size is round-off, and has no order.
    constexpr double error_round_off_share = 1e-13;

    /// The order has settled if its last two values differ by no more than this.
    constexpr double settled_orders = 0.5;
  } // namespace

  std::optional<double> remaining_error(const double last, const double order)
  {
    if (!(order >= least_order))
      return std::nullopt;
    return last / (std::exp2(std::min(order, highest_order)) - 1.);
  }

  ErrorEstimate::ErrorEstimate(const ConvergenceTable &differences,
                               const std::vector<double> &sizes)
    : table(differences)
    , entries(table.variables.size())
  {
    const std::size_t n = table.errors.size();
    for (std::size_t v = 0; v < entries.size(); ++v)
      for (std::size_t norm = 0; norm < norm_names.size(); ++norm)
        {
          const auto difference = [&](const std::size_t mesh) {
            const ErrorNorms &all = table.errors[mesh][v];
            return std::array{all.l1, all.l2, all.linf}[norm];
          };
          const auto order_at = [&](const std::size_t mesh) {
            return std::log2(difference(mesh - 1) / difference(mesh));
          };

          Entry &entry = entries[v][norm];
          if (table.errors[n - 1][v].l1 <= error_round_off_share * sizes[v])
            entry.error = difference(n - 1);
          else if (n > 1 && difference(n - 2) > 0.)
            {
              const double order = order_at(n - 1);
              entry.order = order;
              entry.error = remaining_error(difference(n - 1), order);
              entry.is_settled = n < 3 || std::abs(order - order_at(n - 2)) <= settled_orders;
            }
        }
  }

  std::string ErrorEstimate::verdict() const
  {
    const auto variables_where = [&](const auto &holds) {
      std::vector<std::string> names;
      for (std::size_t v = 0; v < entries.size(); ++v)
        if (holds(entries[v][0], entries[v][2]))
          names.push_back(table.variables[v]);
      return join(names, ", ");
    };
    std::string text;
    const auto say =
      [&](const std::string &start, const std::string &names, const std::string &end) {
        if (!names.empty())
          text += start + names + end + "\n";
      };

    const std::string unknown =
      variables_where([](const Entry &mean, const Entry &) { return !mean.error; });
    if (table.errors.size() < 2)
      say("Two meshes give no order, and so no estimate for ",
          unknown,
          ". Use --convergence 3 or more.");
    else
      say("The runs do not converge in ",
          unknown,
          ": the L1 differences fall too slowly, or not at all.\nThe meshes are too coarse for "
          "this flow, or it is unstable. Do not trust its details.");
    say("The runs agree to round-off in ",
        variables_where([](const Entry &mean, const Entry &) { return mean.error && !mean.order; }),
        ".");
    say("The largest difference falls slowly or not at all in ",
        variables_where(
          [](const Entry &mean, const Entry &largest) { return mean.error && !largest.error; }),
        ", as is usual at a jump.");
    say("The order has not settled in ",
        variables_where(
          [](const Entry &mean, const Entry &) { return mean.error && !mean.is_settled; }),
        ", so the estimate is rough. One more mesh would tell.");
    return text;
  }

  std::string ErrorEstimate::text() const
  {
    std::size_t indent = 9;
    for (const std::string &name : table.variables)
      indent = std::max(indent, name.size() + 1);

    std::ostringstream text;
    text.imbue(std::locale::classic());
    const auto put = [&](const std::optional<double> &value, const int width) {
      text << std::setw(width);
      if (value)
        text << *value;
      else
        text << "-";
    };

    text << "Estimated error of the finest run, with " << 2 * table.cells.back() << " cells in x\n"
         << std::string(indent, ' ');
    for (const char *name : norm_names)
      text << std::setw(13) << name << std::setw(7) << "order";
    for (std::size_t v = 0; v < entries.size(); ++v)
      {
        text << '\n' << std::setw(static_cast<int>(indent)) << table.variables[v];
        for (const Entry &entry : entries[v])
          {
            text << std::scientific << std::setprecision(3);
            put(entry.error, 13);
            text << std::fixed << std::setprecision(2);
            put(entry.order, 7);
          }
      }
    const std::string words = verdict();
    return text.str() + (words.empty() ? "\n" : "\n\n" + words);
  }

  std::string ErrorEstimate::csv() const
  {
    std::vector<std::string> fields = {"variable"};
    for (const std::string name : norm_names)
      fields.insert(fields.end(), {name, name + "_order"});
    std::string text = csv_line(fields);
    for (std::size_t v = 0; v < entries.size(); ++v)
      {
        fields = {table.variables[v]};
        for (const Entry &entry : entries[v])
          for (const std::optional<double> &value : {entry.error, entry.order})
            fields.push_back(value ? to_exact_text(*value) : "");
        text += csv_line(fields);
      }
    return text;
  }
} // namespace tercet::internal

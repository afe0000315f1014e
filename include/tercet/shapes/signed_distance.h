#pragma once

#include <tercet/formulas/graph.h>
#include <tercet/shapes/facet_tree.h>

#include <string>
#include <vector>

namespace tercet::internal
{
  /// The distance to a closed outline or surface, negative inside. Shells that overlap are joined,
  /// and one that lies wholly within another is a cavity.
  class SignedDistance : public FileFunction
  {
  public:
    /// From an STL file or a list of points; `columns` are for the latter. Throws an InputError
    /// that names the file, the place and the cause.
    SignedDistance(const std::string &file,
                   const std::string &bytes,
                   const std::vector<std::string> &columns = {});

    int n_arguments() const override { return tree.dimension; }
    std::string fingerprint() const override { return hash; }

    double operator()(const double *arguments) const override;
    ValueRange enclose(const ValueRange *arguments) const override;

    /// "part.stl reaches from x = 0, y = 0 to x = 1, y = 2".
    std::string extent_text() const;

  private:
    void find_senses();
    void find_holders();
    void find_cavities();
    std::vector<int> shells_at(const Point &point) const;
    std::vector<int> shells_around(const Point &point, int own_shell) const;
    bool is_inside(const Point &point) const;

    std::string file;
    FacetTree tree;
    std::string hash;
    /// For each shell: the factor that makes it count 1 for the points within, and the shells
    /// that it lies wholly within. Bodies and cavities take turns from the outside in.
    std::vector<int> senses;
    std::vector<std::vector<int>> holders;
    std::vector<bool> is_cavity;
    bool has_cavities = false;
  };
} // namespace tercet::internal

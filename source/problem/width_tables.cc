#include <tercet/problem/width_tables.h>

namespace tercet::internal
{
  WidthTables::WidthTables(const BlockMesh &mesh, const bool has_diffusion)
    : has_diffusion(has_diffusion)
    , blocks(mesh.n_blocks())
    , parents(mesh.n_blocks())
  {
    const Index cells = mesh.cells().end;
    for (int b = 0; b < mesh.n_blocks(); ++b)
      {
        const BlockId &id = mesh.block(b);
        blocks[b] = of_strip(mesh, id, 1);
        places.push_back(place_of_strip(mesh, id, 1));
        if (id.level > 0)
          parents[b] = find(mesh, id.level - 1, halved(mesh.first_cell(id)), halved(cells));
      }
  }

  BlockWidths WidthTables::of_strip(const BlockMesh &mesh, const BlockId &first, const int n_blocks)
  {
    return find(
      mesh, first.level, mesh.first_cell(first), mesh.cells().end * Index{n_blocks, 1, 1});
  }

  Place WidthTables::place_of_strip(const BlockMesh &mesh, const BlockId &first, const int n_blocks)
  {
    const Index begin = mesh.first_cell(first);
    const Index cells = mesh.cells().end * Index{n_blocks, 1, 1};
    Place place = place_at_origin();
    for (int d = 0; d < mesh.dimension(); ++d)
      coordinates
        .try_emplace(
          {d, first.level, begin[d], cells[d]}, mesh.axis(d), first.level, begin[d], cells[d])
        .first->second.put_into(place, d);
    return place;
  }

  BlockWidths
  WidthTables::find(const BlockMesh &mesh, const int level, const Index &begin, const Index &cells)
  {
    BlockWidths result = {};
    for (int d = 0; d < mesh.dimension(); ++d)
      {
        const Axis &axis = mesh.axis(d);
        const int first = axis.is_uniform() && axis.power() == 0 ? 0 : begin[d];
        const std::array<int, 4> key = {d, level, first, cells[d]};
        auto table = tables.find(key);
        if (table == tables.end())
          {
            std::vector<double> widths;
            std::vector<double> faces;
            for (int i = -WidthTable::margin; i < cells[d] + WidthTable::margin; ++i)
              {
                widths.push_back(axis.width(level, first + i));
                faces.push_back(axis.power() > 0 ? axis.face(level, first + i) : 0.);
              }
            table =
              tables.try_emplace(key, widths, axis.mean_width(level), axis.power(), faces).first;
            if (has_diffusion)
              table->second.add_diffusion_columns(widths, faces);
          }
        result[d] = &table->second;
      }
    return result;
  }
} // namespace tercet::internal

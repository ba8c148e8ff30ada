#include "problem/walls.hpp"

#include "kernel/fill.hpp"
#include "kernel/pass.hpp"
#include "minioc/error.hpp"
#include "problem/sampling.hpp"
#include "problem/validate.hpp"

namespace minioc::detail {
namespace {

constexpr std::array<std::pair<const char*, std::optional<Wall> Walls::*>, 6> faces{{
    {"x_low", &Walls::x_low},
    {"x_high", &Walls::x_high},
    {"y_low", &Walls::y_low},
    {"y_high", &Walls::y_high},
    {"z_low", &Walls::z_low},
    {"z_high", &Walls::z_high},
}};

const Wall& wall_at(const Walls& walls, int face) {
  const std::optional<Wall>& own = walls.*faces[face].second;
  return own ? *own : walls.all;
}

std::string key_of(const Walls& walls, int face) {
  return std::string("problem.walls.") + (walls.*faces[face].second ? faces[face].first : "all");
}

WallTerms terms_of(const Wall& wall) {
  if (wall.fixed) return {};
  return {!is_zero(wall.flux) || (!is_zero(wall.transfer) && !is_zero(wall.ambient)),
          !is_zero(wall.transfer)};
}

/// sum += factor (a + b c)
struct AddWallTerm {
  static constexpr const char* label = "miniOC::Problem::wall";
  Field<double> sum;
  double factor;
  Coefficient<double> a, b, c;

  KOKKOS_INLINE_FUNCTION void operator()(Node n) const {
    sum.set(n, 0, sum(n) + factor * (a(n) + b(n) * c(n)));
  }

  void declare(Access& access) const { access.reads(a).reads(b).reads(c).reads(sum).writes(sum); }
};

void let_vary(Subgrid& grid, const char* label, OwnedCoefficient<double>& field) {
  if (field.varies()) return;
  const double value = field.constant();
  grid.context.world.agree([&] { field.make_varying(label, grid); });
  Pass(grid, Operation::setup, grid.nodes).add(Fill<double>{field.field(), value}).run();
  field.note_constant_inside(value);
}

}  // namespace

OpenFaces open_faces(const Grid& geometry, const Walls& walls) {
  OpenFaces open{};
  for (int face = 0; face < 6; ++face) {
    if (face < 2 * geometry.dimension()) {
      open[face] = !wall_at(walls, face).fixed;
    } else if (walls.*faces[face].second) {
      throw InputError(key_of(walls, face),
                       "a 2D grid has no z walls; leave it out, or give "
                       "grid.cells a third entry");
    }
  }
  return open;
}

WallTerms terms_of_walls(const Grid& geometry, const Walls& walls) {
  WallTerms any;
  for (int face = 0; face < 2 * geometry.dimension(); ++face) {
    const WallTerms own = terms_of(wall_at(walls, face));
    any = {any.load || own.load, any.transfer || own.transfer};
  }
  return any;
}

void add_walls(Subgrid& grid, const Grid& geometry, const Walls& walls,
               OwnedCoefficient<double>& source, OwnedCoefficient<double>& reaction) {
  OwnedCoefficient<double> flux;
  OwnedCoefficient<double> transfer;
  OwnedCoefficient<double> ambient;
  for (int face = 0; face < 2 * grid.dimension; ++face) {
    const Wall& wall = wall_at(walls, face);
    const std::string key = key_of(walls, face);
    if (wall.fixed) {
      if (is_zero(wall.flux) && is_zero(wall.transfer)) continue;
      throw InputError(key, "a fixed wall takes no flux and no transfer: set `fixed` to false");
    }
    const Box nodes = intersect(grid.plan.mesh.face(face), grid.unknowns);
    sample(grid, geometry, nodes, wall.flux, key + ".flux", Rule::finite, flux);
    sample(grid, geometry, nodes, wall.transfer, key + ".transfer", Rule::non_negative, transfer);
    sample(grid, geometry, nodes, wall.ambient, key + ".ambient", Rule::finite, ambient);

    const WallTerms terms = terms_of(wall);
    if (terms.load) let_vary(grid, "problem.source", source);
    if (terms.transfer) let_vary(grid, "problem.reaction.linear", reaction);
    const double area_over_volume = 2 / geometry.spacing(face / 2);
    Pass pass(grid, Operation::setup, nodes);
    if (terms.load)
      pass.add(AddWallTerm{source.field(), area_over_volume, flux, transfer, ambient});
    if (terms.transfer) pass.add(AddWallTerm{reaction.field(), area_over_volume, transfer, {}, {}});
    pass.run();
  }
}

}  // namespace minioc::detail

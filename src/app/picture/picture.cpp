#include "app/picture/picture.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "app/picture/canvas.hpp"

namespace minioc::app {
namespace {

using Align = Canvas::Align;

// The layout, in pixels.
constexpr int least_margin = 60;  // left of each panel
constexpr int key_width = 128;
constexpr int bar_width = 16;
constexpr int header = 84;
constexpr int footer = 44;
constexpr int key_row = 26;
constexpr double label_size = 11;
constexpr double title_size = 16;

/// From blue at -1 through a neutral grey at 0 to red at 1. What is not finite is black.
Rgb shade(double value) {
  if (!std::isfinite(value)) return {0, 0, 0};
  constexpr std::array<Rgb, 5> stops{
      {{24, 72, 150}, {120, 174, 216}, {244, 244, 244}, {240, 152, 116}, {164, 22, 38}}};
  const double position = 2 * (std::clamp(value, -1.0, 1.0) + 1);
  const int stop = std::min(static_cast<int>(position), 3);
  return mix(stops.at(stop), stops.at(stop + 1), position - stop);
}

/// `value` with `digits` digits that tell `low` from `high`, after those that the two share.
std::string label_within(double value, double low, double high, int digits) {
  const double shared = std::log10(std::max(std::abs(low), std::abs(high)) / (high - low));
  return fmt::format("{:.{}g}", value,
                     digits + (shared > 0 ? static_cast<int>(std::min(shared, 12.0)) : 0));
}

std::string axis_label(const Grid& grid, int axis, int index) {
  return label_within(grid.coordinate(axis, index), grid.coordinate(axis, 0),
                      grid.coordinate(axis, grid.cells.at(axis)), 3);
}

/// The values from `low` to `high` that a colour bar spans. Grey stands for `neutral`.
struct ColourScale {
  double low = -1;
  double high = 1;
  double neutral = 0;

  /// From -1 to 1. Equal distances to either side look equally strong.
  double strength(double value) const {
    return (value - neutral) / std::max(neutral - low, high - neutral);
  }
};

/// It spans the values and zero.
ColourScale scale_with_zero(const std::vector<double>& values) {
  ColourScale scale{0, 0};
  for (const double value : values) {
    if (!std::isfinite(value)) continue;
    scale.low = std::min(scale.low, value);
    scale.high = std::max(scale.high, value);
  }
  return scale.low == scale.high ? ColourScale{} : scale;
}

/// It leaves zero out where that would make one colour of all, as of 300 to 350 K. Differences
/// that may be the solver's own error stay unseen.
ColourScale scale_of_state(const std::vector<double>& values) {
  const ColourScale wide = scale_with_zero(values);
  const double farthest = wide.low + wide.high;
  double nearest = farthest;
  for (const double value : values) {
    if (std::abs(value) < std::abs(nearest)) nearest = value;
  }
  const double share = nearest / farthest;
  if ((wide.low < 0 && wide.high > 0) || share < 0.5 || share > 1 - 1e-7) return wide;
  return {std::min(nearest, farthest), std::max(nearest, farthest), nearest};
}

void draw_panel(Canvas& canvas, const Rectangle& area, const std::string& title, const Grid& grid,
                const std::vector<double>& values, const ColourScale& scale) {
  for (int y = 0; y < area.height; ++y) {
    for (int x = 0; x < area.width; ++x) {
      canvas.fill({area.left + x, area.bottom() - 1 - y},
                  shade(scale.strength(values[y * area.width + x])));
    }
  }
  canvas.frame(area);
  const int centre = area.left + area.width / 2;
  canvas.text(title, centre, area.top - 12, title_size, Align::centre);
  const int below = area.bottom() + 20;
  canvas.text(axis_label(grid, 0, 0), area.left, below, label_size, Align::left);
  canvas.text("x", centre, below, title_size, Align::centre);
  canvas.text(axis_label(grid, 0, grid.cells[0]), area.right(), below, label_size, Align::right);
  const int beside = area.left - 8;
  canvas.text(axis_label(grid, 1, 0), beside, area.bottom(), label_size, Align::right);
  canvas.text("y", beside, area.top + area.height / 2 + 4, title_size, Align::right);
  canvas.text(axis_label(grid, 1, grid.cells[1]), beside, area.top + 11, label_size, Align::right);
}

void draw_field(Canvas& canvas, const Rectangle& area, const std::string& title, const Grid& grid,
                const std::vector<double>& values, const ColourScale& scale) {
  draw_panel(canvas, area, title, grid, values, scale);

  const Rectangle bar{area.right() + 12, area.top, bar_width, area.height};
  const double top = scale.strength(scale.high);
  const double span = top - scale.strength(scale.low);
  for (int y = 0; y < bar.height; ++y) {
    canvas.fill({bar.left, bar.top + y, bar.width}, shade(top - span * y / (bar.height - 1)));
  }
  canvas.frame(bar);
  const auto row_of = [&](double value) {
    return static_cast<int>(std::lround((top - scale.strength(value)) / span * (bar.height - 1)));
  };
  const auto label = [&](double value) {
    const int y = bar.top + row_of(value);
    canvas.fill({bar.right(), y, 5, 1}, ink);
    canvas.text(label_within(value, scale.low, scale.high, 4), bar.right() + 9, y + 5, label_size,
                Align::left);
  };
  label(scale.neutral);
  for (const double end : {scale.low, scale.high}) {
    if (std::abs(row_of(end) - row_of(scale.neutral)) > 1.5 * label_size) label(end);
  }
}

/// Draws one row of a key, and moves `swatch` on to the next.
void draw_key(Canvas& canvas, Rectangle& swatch, const Rgb& colour, const std::string& name) {
  canvas.fill(swatch, colour);
  canvas.frame(swatch);
  canvas.text(name, swatch.right() + 9, swatch.bottom() - 4, label_size, Align::left);
  swatch.top += key_row;
}

/// Marks where a bound holds the state, with dots that show a single node, and a key below them.
void draw_held_state(Canvas& canvas, const Rectangle& area, const Slices& slices) {
  const auto colour_of = [](double held) {
    return held == held_at_upper ? Rgb{255, 221, 0} : Rgb{0, 200, 130};
  };
  constexpr int radius = 2;
  for (const int outline : {1, 0}) {
    const int reach = radius + outline;
    for (int pixel = 0; pixel < area.width * area.height; ++pixel) {
      if (slices.held[pixel] == 0) continue;
      canvas.fill({area.left + pixel % area.width - reach,
                   area.bottom() - 1 - pixel / area.width - reach, 2 * reach + 1, 2 * reach + 1},
                  outline > 0 ? ink : colour_of(slices.held[pixel]));
    }
  }
  Rectangle swatch{area.left, area.bottom() + footer - 10, bar_width, bar_width};
  const std::string depth = slices.grid.dimension() == 3 ? ", at any z" : "";
  for (const double held : {held_at_upper, held_at_lower}) {
    draw_key(canvas, swatch, colour_of(held),
             (held == held_at_upper ? "at its upper bound" : "at its lower bound") + depth);
  }
}

void draw_active_set(Canvas& canvas, const Rectangle& area, const Slices& slices) {
  draw_panel(canvas, area, "active set", slices.grid, slices.active_set, {});
  Rectangle swatch{area.right() + 12, area.top, bar_width, bar_width};
  double value = 1;
  for (const char* name : {"at upper", "positive", "zero", "negative", "at lower"}) {
    draw_key(canvas, swatch, shade(value), name);
    value -= 0.5;
  }
}

std::string caption(const Grid& grid, const Parameters& parameters) {
  std::string text = fmt::format("alpha = {:g},  beta = {:g},  {} x {}", parameters.alpha,
                                 parameters.beta, grid.cells[0], grid.cells[1]);
  if (grid.dimension() == 2) return text + " cells";
  return text + fmt::format(" x {} cells,  slice at z = {}", grid.cells[2],
                            axis_label(grid, 2, middle_plane(grid)));
}

}  // namespace

std::string draw_png(const Slices& slices, const Parameters& parameters) {
  int margin = least_margin;
  for (const int index : {0, slices.grid.cells[1]}) {
    const double width = label_size * letter(axis_label(slices.grid, 1, index)).width;
    margin = std::max(margin, static_cast<int>(width) + 10);
  }
  const bool bounds_state = !slices.held.empty();
  const int pitch = margin + slices.width + key_width;
  const auto panel = [&](int index) {
    return Rectangle{margin + index * pitch, header, slices.width, slices.height};
  };
  Canvas canvas(3 * pitch, header + slices.height + footer + (bounds_state ? 2 * key_row : 0));
  canvas.text(caption(slices.grid, parameters), 3 * pitch / 2, 30, 13, Align::centre);
  draw_field(canvas, panel(0), "control", slices.grid, slices.control,
             scale_with_zero(slices.control));
  draw_field(canvas, panel(1), "state", slices.grid, slices.state, scale_of_state(slices.state));
  if (bounds_state) draw_held_state(canvas, panel(1), slices);
  draw_active_set(canvas, panel(2), slices);
  return canvas.png();
}

}  // namespace minioc::app

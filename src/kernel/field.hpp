#pragma once

#include <memory>
#include <string>
#include <vector>

#include "kernel/checks.hpp"
#include "kernel/subgrid.hpp"

namespace minioc::detail {

/// Numbers at the nodes of a box, addressed by global index. It does not own its memory.
/// Even an unmanaged View would give each stage a destructor, and code for each copy.
template <class T>
class Field {
 public:
  Field() = default;
  explicit Field(const FieldPart& part)
      : values_(reinterpret_cast<T*>(part.storage->memory.data())),
        layout_(part.storage->layout),
        part_(part) {
    layout_.origin += layout_.component() * part.first;
  }

  /// In a team's scratch memory, of which the host knows nothing.
  KOKKOS_INLINE_FUNCTION Field(T* values, const Layout& layout, int components)
      : values_(values), layout_(layout), part_{nullptr, 0, components} {}

  template <int W>
  KOKKOS_INLINE_FUNCTION Pack<T, W> operator()(const Nodes<W>& n, int component = 0) const {
    return load<W>(address(n, component));
  }
  template <int W>
  KOKKOS_INLINE_FUNCTION Pack<T, W> operator()(const SpacedNodes<W>& n, int component = 0) const {
    return load_strided<W>(address(n.first, component), n.spacing);
  }

  KOKKOS_INLINE_FUNCTION T operator()(int i, int j, int k, int component = 0) const {
    return (*this)(Node::at(i, j, k), component);
  }

  template <int W>
  KOKKOS_INLINE_FUNCTION void set(const Nodes<W>& n, int component, Pack<T, W> value) const {
    MINIOC_CHECK(check_write(part_.storage, part_.first + component, n.i(), n.j, n.k));
    T* const target = unchecked_address(n, component);
    if (W > 1 && MINIOC_SELDOM(n.written.needs_mask())) {
      value = n.written.template blend<T>(value, load<W>(target));
    }
    store<W>(target, value);
  }

  /// For a stage that reads so few of the field's nodes that its pass does not fetch them ahead.
  template <int W>
  KOKKOS_INLINE_FUNCTION void prefetch([[maybe_unused]] const Nodes<W>& n,
                                       [[maybe_unused]] int component) const {
    if constexpr (W > 1) detail::prefetch(unchecked_address(n, component));
  }

  template <int W>
  KOKKOS_INLINE_FUNCTION const T* address(const Nodes<W>& n, int component) const {
    MINIOC_CHECK(check_read(part_.storage, part_.first + component, n.i(), n.j, n.k));
    return unchecked_address(n, component);
  }
  /// Where the node (0, j, k) would lie.
  KOKKOS_INLINE_FUNCTION const T* row_address(int j, int k) const {
    MINIOC_CHECK(check_row(part_.storage, part_.first, j, k));
    return unchecked_address(Node::at(0, j, k), 0);
  }
  /// For the code that moves halos, which is above their rules.
  template <int W>
  KOKKOS_INLINE_FUNCTION T* unchecked_address(const Nodes<W>& n, int component) const {
    T* const shifted = values_ + layout_.shift(n, component);
    return shifted + (layout_.own_half_row(n) + n.half_i) + n.ahead;
  }

  KOKKOS_INLINE_FUNCTION int components() const { return part_.count; }
  KOKKOS_INLINE_FUNCTION const Layout& layout() const { return layout_; }
  const FieldPart& part() const { return part_; }
  bool is(const Field& other) const { return part_.overlaps(other.part_); }

  /// `count` components, from `first` on, as a field of their own.
  Field slice(int first, int count = 1) const {
    return Field({part_.storage, part_.first + first, count});
  }

  /// All the memory, halo and padding included.
  Unmanaged<const T> values() const { return all_values(); }

  // A pass sees to the halos of its stages. Any other kernel needs these.
  /// Collective on the field's level.
  void fill_halo() const { detail::fill_halo(part_); }
  /// Counts the halo as stale. All ranks of the field's level must call it, or none.
  const Field& for_writing() const {
    part_.mark_written(0);
    return *this;
  }
  Unmanaged<T> values_for_writing() const { return for_writing().all_values(); }

 private:
  Unmanaged<T> all_values() const {
    return Unmanaged<T>(values_, part_.storage ? part_.storage->memory.size() / sizeof(T) : 0);
  }

  T* values_ = nullptr;
  Layout layout_;
  FieldPart part_{};
};

/// A Field with its memory, which starts as zeros. Copies share it.
template <class T>
class OwnedField : public Field<T> {
 public:
  OwnedField() = default;
  /// On this rank's part of a level, with a halo.
  OwnedField(const std::string& label, Subgrid& grid, int components = 1)
      : OwnedField(std::make_shared<Storage>(label, &grid, grid.allocated, components, sizeof(T))) {
  }
  /// A table or a buffer, which no other rank knows of.
  OwnedField(const std::string& label, const Box& box, int components = 1)
      : OwnedField(std::make_shared<Storage>(label, nullptr, box, components, sizeof(T))) {}
  /// A table with these `values`, in the order of Layout(box, components).
  OwnedField(const std::string& label, const Box& box, int components, const std::vector<T>& values)
      : OwnedField(
            std::make_shared<Storage>(label, nullptr, box, components, sizeof(T), values.data())) {}

  bool allocated() const { return storage_ != nullptr; }

 private:
  explicit OwnedField(std::shared_ptr<Storage> storage)
      : Field<T>({storage.get(), 0, storage->components()}), storage_(std::move(storage)) {}

  std::shared_ptr<Storage> storage_;
};

/// A scalar field to read, which takes no memory and no bandwidth when it is constant.
template <class T>
class Coefficient {
 public:
  Coefficient() = default;
  explicit Coefficient(T constant) : constant_(constant) {}
  explicit Coefficient(const Field<T>& field) : field_(field), varies_(true) {}

  template <int W>
  KOKKOS_INLINE_FUNCTION Pack<T, W> operator()(const Nodes<W>& n) const {
    return varies_ && !(n.regular && only_at_walls_) ? field_(n) : broadcast<W>(constant_);
  }
  KOKKOS_INLINE_FUNCTION T operator()(int i, int j, int k) const {
    return (*this)(Node::at(i, j, k));
  }

  KOKKOS_INLINE_FUNCTION bool varies() const { return varies_; }
  KOKKOS_INLINE_FUNCTION T constant() const { return constant_; }
  /// Then the field holds constant() at all other nodes, and is not read at the regular ones.
  bool varies_only_at_walls() const { return only_at_walls_; }
  /// Of a field that varies, until it is made to vary again.
  void note_constant_inside(T value) {
    constant_ = value;
    only_at_walls_ = true;
  }
  /// For a field that will hold `factor` times `other`, on any level.
  template <class U>
  void vary_like(const Coefficient<U>& other, double factor = 1) {
    if (other.varies_only_at_walls())
      note_constant_inside(static_cast<T>(factor * other.constant()));
  }
  /// Tells the compiler what is so anyway.
  KOKKOS_INLINE_FUNCTION void assume_constant() { varies_ = false; }
  /// Empty unless it varies.
  KOKKOS_INLINE_FUNCTION const Field<T>& field() const { return field_; }

 private:
  Field<T> field_;
  T constant_ = 0;
  bool varies_ = false;
  bool only_at_walls_ = false;
};

template <class T>
class OwnedCoefficient : public Coefficient<T> {
 public:
  /// Keeps the memory that it has, for when it varies again.
  void make_constant(T value) { become(Coefficient<T>(value)); }
  /// Allocates only if it has no memory.
  void make_varying(const std::string& label, Subgrid& grid) {
    if (!memory_.allocated()) memory_ = OwnedField<T>(label, grid);
    become(Coefficient<T>(memory_));
  }
  void release_unused_memory() {
    if (!this->varies()) memory_ = {};
  }

 private:
  void become(const Coefficient<T>& value) { Coefficient<T>::operator=(value); }

  OwnedField<T> memory_;
};

}  // namespace minioc::detail

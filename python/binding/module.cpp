// minioc._core: converts between Python's objects and the program's trees, and nothing more.
// minioc/_core.pyi describes it.

#include <pybind11/pybind11.h>

#include "app/input/node_array.hpp"
#include "app/input/schema.hpp"
#include "keywords.hpp"
#include "minioc/runtime/runtime.hpp"
#include "session.hpp"

#ifdef MINIOC_ENABLE_MPI
#include <mpi.h>
#endif

namespace minioc::python {
namespace {

namespace py = pybind11;

using app::Entry;
using app::Value;

app::Shape numbers_in(const py::handle& sequence) {
  app::Shape numbers;
  for (const py::handle item : sequence) numbers.push_back(item.cast<std::int64_t>());
  return numbers;
}

/// Through NumPy's Python attributes, so that one build serves every version of NumPy.
char* address_of(const py::handle& array) {
  return static_cast<char*>(PyLong_AsVoidPtr(py::object(array.attr("ctypes").attr("data")).ptr()));
}

/// `tree` holds dictionaries, lists, strings, paths as bytes and NumPy arrays. The arrays are not
/// copied.
Entry entry_of(const py::handle& tree, const std::optional<Box>& own_nodes) {
  Entry entry;
  if (py::isinstance<py::str>(tree) || py::isinstance<py::bytes>(tree)) {
    entry.kind = Entry::Kind::scalar;
    entry.text = tree.cast<std::string>();
  } else if (py::isinstance<py::list>(tree)) {
    entry.kind = Entry::Kind::list;
    for (const py::handle item : tree) entry.children.push_back(entry_of(item, own_nodes));
  } else if (py::isinstance<py::dict>(tree)) {
    entry.kind = Entry::Kind::map;
    for (const auto& [key, item] : tree.cast<py::dict>()) {
      entry.children.emplace_back(entry_of(item, own_nodes)).key = key.cast<std::string>();
    }
  } else {
    entry.kind = Entry::Kind::array;
    entry.array = std::make_shared<app::NodeArray>(app::NodeArray{
        address_of(tree), tree.attr("dtype").attr("str").cast<std::string>(),
        numbers_in(tree.attr("shape")), numbers_in(tree.attr("strides")), own_nodes});
  }
  return entry;
}

py::object object_of(const Value& value) {
  const std::string& text = value.scalar();
  switch (value.kind()) {
    case Value::Kind::text:  // It may be a path, which need not be UTF-8.
      return py::bytes(text).attr("decode")("utf-8", "surrogateescape");
    case Value::Kind::literal:
      if (text == "true" || text == "false") return py::bool_(text == "true");
      if (text.find('.') == std::string::npos) return py::int_(py::str(text));
      return py::float_(py::str(app::replace_all(app::replace_all(text, ".i", "i"), ".n", "n")));
    case Value::Kind::list: {
      py::list items;
      for (const auto& member : value.members()) items.append(object_of(member.value));
      return items;
    }
    case Value::Kind::map: {
      py::dict members;
      for (const auto& [key, member] : value.members()) members[py::str(key)] = object_of(member);
      return members;
    }
    default:
      return py::none();
  }
}

/// Keywords as the program's input. It keeps alive the arrays that the document points into.
struct Input {
  py::object tree;
  app::Document document;
};

Input input_of(const py::dict& tree, const py::object& begin, const py::object& end) {
  std::optional<Box> own_nodes;
  if (!begin.is_none()) {
    own_nodes = Box{{0, 0, 0}, {1, 1, 1}};
    const app::Shape first = numbers_in(begin);
    const app::Shape last = numbers_in(end);
    for (std::size_t axis = 0; axis < first.size(); ++axis) {
      own_nodes->begin.at(axis) = static_cast<int>(first[axis]);
      own_nodes->end.at(axis) = static_cast<int>(last.at(axis));
    }
  }
  return {tree, document_of(entry_of(tree, own_nodes))};
}

py::object solve_session(Session& session, const py::function& listener) {
  Value figures;
  {
    const py::gil_scoped_release unlocked;
    figures = session.solve([&](const Value& step) {
      const py::gil_scoped_acquire locked;
      return listener(object_of(step)).cast<bool>();
    });
  }
  return object_of(figures);
}

/// `field` is a Quantity or a Face, and has `count` values here.
template <class Which>
void read_field(const Session& session, Which field, std::int64_t count, const py::buffer& values) {
  const py::buffer_info buffer = values.request(true);
  if (buffer.format != "d" || buffer.size != count ||
      PyBuffer_IsContiguous(buffer.view(), 'C') == 0) {
    throw std::logic_error("the array to fill does not fit this rank's nodes");
  }
  const py::gil_scoped_release unlocked;
  session.read(field, static_cast<double*>(buffer.ptr));
}

void translate_error(std::exception_ptr thrown) {  // NOLINT(performance-unnecessary-value-param)
  try {
    if (thrown) std::rethrow_exception(thrown);
  } catch (const InputError& error) {
    const std::string message = app::printable(app::placed("", error.key(), error.what()));
    PyErr_SetString(PyExc_ValueError, message.c_str());
  } catch (const ResourceError& error) {
    // The other kind is a Kokkos that cannot have its threads.
    const std::string message = app::printable(error.what());
    const bool lacks_memory = message.find("memory") != std::string::npos;
    PyErr_SetString(lacks_memory ? PyExc_MemoryError : PyExc_RuntimeError, message.c_str());
  }
}

/// MPI_COMM_WORLD as a number, or 0 unless the MPI that this module calls has been started.
std::uintptr_t world_handle() {
#ifdef MINIOC_ENABLE_MPI
  int started = 0;
  MPI_Initialized(&started);
  // NOLINTNEXTLINE: only C's cast takes both Open MPI's pointer and MPICH's integer.
  if (started != 0) return (std::uintptr_t)MPI_COMM_WORLD;
#endif
  return 0;
}

void define(py::module_& module) {
  using Unlocked = py::call_guard<py::gil_scoped_release>;
  py::register_local_exception_translator(translate_error);

  const BuildInfo build = build_info();
  module.attr("version") = build.version;
  module.attr("backend") = build.backend;
  module.attr("has_mpi") = build.mpi;
  module.def("world_handle", &world_handle);
  module.attr("grid_keys") = object_of(app::keys_of("grid"));

  py::class_<Communicator>(module, "Ranks")
      .def_static("alone", &Communicator::self)
      .def_static("from_handle", &Communicator::from_handle);
  py::class_<Runtime>(module, "Runtime").def(py::init([](const Communicator& ranks) {
    const py::gil_scoped_release unlocked;
    return std::make_unique<Runtime>(ranks);
  }));
  py::class_<Input>(module, "Input")
      .def(py::init(&input_of), py::arg("tree"), py::arg("begin") = py::none(),
           py::arg("end") = py::none())
      .def("layout",
           [](const Input& input, const Communicator& ranks) {
             return object_of(layout_of(input.document, ranks));
           })
      .def("sweep", [](const Input& input) { return object_of(sweep_of(input.document)); });
  module.def("load", [](const std::string& bytes, const std::string& path) {
    return object_of(keywords_of(bytes, path));
  });
  // Keeps their destructors from ever running.
  module.def("abandon", [](const py::handle& objects) { objects.inc_ref(); });

  py::enum_<Quantity>(module, "Quantity")
      .value("state", Quantity::state)
      .value("adjoint", Quantity::adjoint)
      .value("control", Quantity::control)
      .value("multiplier", Quantity::multiplier);
  py::class_<Session>(module, "Session")
      .def(py::init([](const Input& input, const Communicator& ranks) {
        const py::gil_scoped_release unlocked;
        return std::make_unique<Session>(input.document, ranks);
      }))
      .def(
          "update", [](Session& session, const Input& input) { session.update(input.document); },
          Unlocked())
      .def("solve", &solve_session)
      .def("release_work_memory", &Session::release_work_memory, Unlocked())
      .def("read",
           [](const Session& session, Quantity quantity, const py::buffer& values) {
             read_field(session, quantity, session.node_count(), values);
           })
      .def("read_wall",
           [](const Session& session, int face, const py::buffer& values) {
             const auto wall = static_cast<Face>(face);
             read_field(session, wall, session.nodes_on(wall).count(), values);
           })
      .def("vanishing_beta", &Session::vanishing_beta, Unlocked())
      .def("close", &Session::close, Unlocked());
}

}  // namespace
}  // namespace minioc::python

PYBIND11_MODULE(_core, module) { minioc::python::define(module); }  // NOLINT

#include <tercet/base/errors.h>
#include <tercet/checkpoint/hdf5_file.h>

#include <algorithm>

namespace tercet::internal
{
  namespace
  {
    /// Room for all of HDF5's own structures, so that none comes to lie behind a reserved dataset.
    constexpr hsize_t structure_bytes = 1 << 15;

    template <typename Result>
    Result checked(const Result result)
    {
      if (result < 0)
        throw RunError("HDF5 reports an error");
      return result;
    }

    Hdf5Handle space_of(const Hdf5File::Shape &shape)
    {
      return Hdf5Handle(shape.empty() ? H5Screate(H5S_SCALAR)
                                      : H5Screate_simple(shape.size(), shape.data(), nullptr));
    }

    void put_attribute(const hid_t owner, const char *name, const hid_t type, const void *value)
    {
      const Hdf5Handle attribute(
        H5Acreate2(owner, name, type, space_of({}), H5P_DEFAULT, H5P_DEFAULT));
      checked(H5Awrite(attribute, type, value));
    }

    void get_attribute(const hid_t owner, const char *name, const hid_t type, void *value)
    {
      checked(H5Aread(Hdf5Handle(H5Aopen(owner, name, H5P_DEFAULT)), type, value));
    }

    void put_list(const hid_t file,
                  const char *name,
                  const hid_t type,
                  const hsize_t length,
                  const void *values)
    {
      const Hdf5Handle list(
        H5Dcreate2(file, name, type, space_of({length}), H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
      if (length > 0)
        checked(H5Dwrite(list, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values));
    }

    std::string text_attribute(const hid_t owner, const char *name)
    {
      const Hdf5Handle type(H5Aget_type(Hdf5Handle(H5Aopen(owner, name, H5P_DEFAULT))));
      std::vector<char> text(H5Tget_size(type) + 1);
      get_attribute(owner, name, type, text.data());
      return text.data();
    }

    /// These make a string the memory of HDF5's core driver, so that it outlives the file.
    H5FD_file_image_callbacks_t callbacks_for(std::string &image)
    {
      H5FD_file_image_callbacks_t callbacks{};
      callbacks.udata = &image;
      callbacks.udata_copy = [](void *string) { return string; };
      callbacks.udata_free = [](void *) { return 0; };
      callbacks.image_free = [](void *, H5FD_file_image_op_t, void *) { return 0; };
      callbacks.image_realloc =
        [](void *, const std::size_t size, H5FD_file_image_op_t, void *string) -> void * {
        static_cast<std::string *>(string)->resize(size);
        return static_cast<std::string *>(string)->data();
      };
      return callbacks;
    }
  } // namespace

  Hdf5Handle::Hdf5Handle(const hid_t id)
    : id(checked(id))
  {}

  Hdf5File Hdf5File::open(const std::string &path)
  {
    const Hdf5Handle access(H5Pcreate(H5P_FILE_ACCESS));
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && H5_VERS_MINOR == 10)
    // A checkpoint never changes, and many cluster file systems have no locks.
    checked(H5Pset_file_locking(access, false, true));
#endif
    return Hdf5File(H5Fopen(path.c_str(), H5F_ACC_RDONLY, access));
  }

  Hdf5File Hdf5File::create(std::string &image, const std::size_t user_block_bytes)
  {
    const Hdf5Handle creation(H5Pcreate(H5P_FILE_CREATE));
    checked(H5Pset_userblock(creation, user_block_bytes));

    const Hdf5Handle access(H5Pcreate(H5P_FILE_ACCESS));
    H5FD_file_image_callbacks_t callbacks = callbacks_for(image);
    checked(H5Pset_fapl_core(access, structure_bytes, false));
    checked(H5Pset_file_image_callbacks(access, &callbacks));
    checked(H5Pset_meta_block_size(access, structure_bytes));
    checked(H5Pset_small_data_block_size(access, 0));
    checked(H5Pset_alignment(access, 1, 8));

    // HDF5 would load a file of this name, if there could be one.
    return Hdf5File(H5Fcreate("/dev/null/image", H5F_ACC_TRUNC, creation, access));
  }

  void Hdf5File::put(const char *name, const double value) const
  {
    put_attribute(file, name, H5T_NATIVE_DOUBLE, &value);
  }

  void Hdf5File::put(const char *name, const long long value) const
  {
    put_attribute(file, name, H5T_NATIVE_LLONG, &value);
  }

  void Hdf5File::get(const char *name, double &value) const
  {
    get_attribute(file, name, H5T_NATIVE_DOUBLE, &value);
  }

  void Hdf5File::get(const char *name, long long &value) const
  {
    get_attribute(file, name, H5T_NATIVE_LLONG, &value);
  }

  void Hdf5File::put(const char *name, const std::vector<double> &values) const
  {
    put_list(file, name, H5T_NATIVE_DOUBLE, values.size(), values.data());
  }

  void Hdf5File::get(const char *name, std::vector<double> &values) const
  {
    const Hdf5Handle list = dataset(name);
    values.resize(shape_of(list).at(0));
    if (!values.empty())
      read(list, {0}, {values.size()}, H5T_NATIVE_DOUBLE, values.data());
  }

  void Hdf5File::put(const char *name, const std::vector<std::string> &texts) const
  {
    std::size_t size = 1;
    for (const std::string &text : texts)
      size = std::max(size, text.size() + 1);
    std::string padded;
    for (const std::string &text : texts)
      padded += text + std::string(size - text.size(), '\0');

    const Hdf5Handle type(H5Tcopy(H5T_C_S1));
    checked(H5Tset_size(type, size));
    put_list(file, name, type, texts.size(), padded.data());
  }

  void Hdf5File::get(const char *name, std::vector<std::string> &texts) const
  {
    const Hdf5Handle list = dataset(name);
    const Hdf5Handle type(H5Dget_type(list));
    texts.resize(shape_of(list).at(0));
    std::vector<char> text(H5Tget_size(type) + 1);
    for (hsize_t i = 0; i < texts.size(); ++i)
      {
        read(list, {i}, {1}, type, text.data());
        texts[i] = text.data();
      }
  }

  bool Hdf5File::has(const char *name) const
  {
    return checked(H5Lexists(file, name, H5P_DEFAULT)) > 0;
  }

  void Hdf5File::put(const char *name, const Texts &texts) const
  {
    const Hdf5Handle group(H5Gcreate2(file, name, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
    for (const auto &[key, text] : texts)
      {
        const Hdf5Handle type(H5Tcopy(H5T_C_S1));
        checked(H5Tset_size(type, text.size() + 1));
        put_attribute(group, key.c_str(), type, text.c_str());
      }
  }

  void Hdf5File::get(const char *name, Texts &texts) const
  {
    const Hdf5Handle group(H5Gopen2(file, name, H5P_DEFAULT));
    const auto add_key = [](hid_t, const char *key, const H5A_info_t *, void *found) {
      static_cast<Texts *>(found)->emplace(key, "");
      return 0;
    };
    checked(H5Aiterate2(group, H5_INDEX_NAME, H5_ITER_INC, nullptr, add_key, &texts));
    for (auto &[key, text] : texts)
      text = text_attribute(group, key.c_str());
  }

  std::uint64_t Hdf5File::reserve(const char *name, const hid_t type, const Shape &shape) const
  {
    const Hdf5Handle creation(H5Pcreate(H5P_DATASET_CREATE));
    checked(H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY));
    checked(H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER));
    const Hdf5Handle reserved(
      H5Dcreate2(file, name, type, space_of(shape), H5P_DEFAULT, creation, H5P_DEFAULT));
    return checked(static_cast<std::int64_t>(H5Dget_offset(reserved)));
  }

  Hdf5Handle Hdf5File::dataset(const char *name) const
  {
    return Hdf5Handle(H5Dopen2(file, name, H5P_DEFAULT));
  }

  Hdf5File::Shape Hdf5File::shape_of(const hid_t dataset)
  {
    Shape shape(H5S_MAX_RANK);
    const Hdf5Handle space(H5Dget_space(dataset));
    shape.resize(checked(H5Sget_simple_extent_dims(space, shape.data(), nullptr)));
    return shape;
  }

  void Hdf5File::read(
    const hid_t dataset, Shape start, const Shape &sizes, const hid_t type, void *values)
  {
    start.resize(sizes.size());
    const Hdf5Handle part(H5Dget_space(dataset));
    checked(
      H5Sselect_hyperslab(part, H5S_SELECT_SET, start.data(), nullptr, sizes.data(), nullptr));
    checked(H5Dread(dataset, type, space_of(sizes), part, H5P_DEFAULT, values));
  }
} // namespace tercet::internal

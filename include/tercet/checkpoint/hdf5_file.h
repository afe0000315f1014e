#pragma once

#include <hdf5.h>

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace tercet::internal
{
  /// Owns one of HDF5's identifiers. Throws a RunError if it is given HDF5's sign of failure.
  class Hdf5Handle
  {
  public:
    explicit Hdf5Handle(hid_t id);
    Hdf5Handle(const Hdf5Handle &) = delete;
    ~Hdf5Handle() { H5Idec_ref(id); }

    operator hid_t() const { return id; }

  private:
    hid_t id;
  };

  /// The part of HDF5 that checkpoints use, on one rank. Every failure is a RunError.
  class Hdf5File
  {
  public:
    using Shape = std::vector<hsize_t>;
    using Texts = std::map<std::string, std::string>;

    /// Opens a file for reading.
    static Hdf5File open(const std::string &path);

    /// Creates a file in memory. Once it is closed, `image` holds its bytes up to the first
    /// dataset from reserve(), and then at most some zeros.
    ///
    /// HDF5 cannot close a file after a failed write, and crashes when the program ends. So it
    /// only lays a file out, and never meets a full disk.
    static Hdf5File create(std::string &image, std::size_t user_block_bytes);

    /// Attributes of the root group.
    void put(const char *name, double value) const;
    void put(const char *name, long long value) const;
    void get(const char *name, double &value) const;
    void get(const char *name, long long &value) const;

    /// Datasets of one dimension.
    void put(const char *name, const std::vector<double> &values) const;
    void get(const char *name, std::vector<double> &values) const;

    void put(const char *name, const std::vector<std::string> &texts) const;
    void get(const char *name, std::vector<std::string> &texts) const;

    /// Whether there is a dataset or a group of this name.
    bool has(const char *name) const;

    /// Groups with text attributes.
    void put(const char *name, const Texts &texts) const;
    void get(const char *name, Texts &texts) const;

    /// Adds a contiguous dataset at the file's end without writing it, and returns its offset,
    /// a multiple of 8. Comes after all calls of put().
    std::uint64_t reserve(const char *name, hid_t type, const Shape &shape) const;

    Hdf5Handle dataset(const char *name) const;
    static Shape shape_of(hid_t dataset);

    /// Reads the part of a dataset with these `sizes` from `start`, whose last zeros may be left
    /// out.
    static void read(hid_t dataset, Shape start, const Shape &sizes, hid_t type, void *values);

  private:
    explicit Hdf5File(const hid_t id)
      : file(id)
    {}

    Hdf5Handle file;
  };
} // namespace tercet::internal

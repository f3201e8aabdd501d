// Reads a kernel's named arguments, and checks their types.
#pragma once

#include <napi.h>

#include <cmath>
#include <stdexcept>
#include <string>
#include <vector>

namespace usher {

// Out of line, so that a check in a hot loop is only a compare and a branch.
[[noreturn]] __attribute__((noinline, cold)) inline void refuse(const char* problem) {
  throw std::out_of_range(problem);
}

inline void require(bool holds, const char* problem) {
  if (!holds) refuse(problem);
}

template <typename T>
struct Span {
  T* data = nullptr;
  size_t size = 0;

  T& operator[](size_t i) const { return data[i]; }
  T* begin() const { return data; }
  T* end() const { return data + size; }
};

template <typename T>
struct Matrix {
  T* data;
  size_t rows, width;

  T* row(size_t i) const { return data + i * width; }
};

// Row i is columns[starts[i]] up to columns[ends[i]].
struct SparseRows {
  Span<uint32_t> starts, ends, columns;

  size_t count() const { return starts.size; }

  Span<uint32_t> row(size_t i) const {
    require(i < starts.size, "a row index is out of range");
    const uint32_t start = starts[i], end = ends[i];
    require(start <= end && end <= columns.size, "a row's extent is out of range");
    return {columns.data + start, end - start};
  }

  Span<uint32_t> row(size_t i, size_t columnCount) const {
    const Span<uint32_t> found = row(i);
    bool outside = false;
    for (uint32_t column : found) outside |= column >= columnCount;
    require(!outside, "a column index is out of range");
    return found;
  }
};

class Arguments {
 public:
  // With `pins`, every array that is read is kept alive for as long as the pins are.
  Arguments(Napi::Value value, std::vector<Napi::ObjectReference>* pins) : pins_(pins) {
    require(value.IsObject(), "expected an object of arguments");
    object_ = value.As<Napi::Object>();
  }

  Arguments group(const char* name) const { return {object_.Get(name), pins_}; }

  double number(const char* name) const {
    const Napi::Value value = object_.Get(name);
    if (!value.IsNumber()) throw wrong(name, "a number");
    const double number = value.As<Napi::Number>().DoubleValue();
    if (std::isnan(number)) throw wrong(name, "a number");
    return number;
  }

  double numberOr(const char* name, double fallback) const {
    return object_.Get(name).IsUndefined() ? fallback : number(name);
  }

  size_t whole(const char* name, size_t least = 0, size_t most = UINT32_MAX) const {
    const double value = number(name);
    if (value < least || value > most || value != std::floor(value)) {
      throw wrong(name, "a whole number in range");
    }
    return value;
  }

  size_t threads() const { return whole("threads", 1, 1024); }

  // Where `undefined` is allowed, it gives a span with null data.
  template <typename T>
  Span<T> array(const char* name, bool optional = false) const {
    const Napi::Value value = object_.Get(name);
    if (optional && value.IsUndefined()) return {};
    napi_typedarray_type type;
    size_t size;
    void* data;
    if (napi_get_typedarray_info(value.Env(), value, &type, &size, &data, nullptr, nullptr) !=
            napi_ok ||
        type != typeOf(T{})) {
      throw wrong(name, "a typed array of the declared type");
    }
    if (pins_) pins_->push_back(Napi::Persistent(value.As<Napi::Object>()));
    static T empty;
    return {size ? static_cast<T*>(data) : &empty, size};
  }

  template <typename T>
  Span<T> sized(const char* name, size_t size, bool optional = false) const {
    const Span<T> span = array<T>(name, optional);
    if (span.data && span.size != size) throw wrong(name, "of length " + std::to_string(size));
    return span;
  }

  template <typename T>
  Matrix<T> matrix(const char* name, size_t width) const {
    const Span<T> span = array<T>(name);
    if (width == 0 || span.size % width != 0) throw wrong(name, "a whole number of rows");
    return {span.data, span.size / width, width};
  }

  SparseRows sparse(const char* name) const {
    const Arguments rows = group(name);
    const Span<uint32_t> starts = rows.array<uint32_t>("starts");
    return {starts, rows.sized<uint32_t>("ends", starts.size), rows.array<uint32_t>("columns")};
  }

 private:
  static napi_typedarray_type typeOf(uint8_t) { return napi_uint8_array; }
  static napi_typedarray_type typeOf(uint16_t) { return napi_uint16_array; }
  static napi_typedarray_type typeOf(uint32_t) { return napi_uint32_array; }
  static napi_typedarray_type typeOf(float) { return napi_float32_array; }
  static napi_typedarray_type typeOf(double) { return napi_float64_array; }

  static std::invalid_argument wrong(const char* name, const std::string& expected) {
    return std::invalid_argument(std::string(name) + " must be " + expected);
  }

  Napi::Object object_;
  std::vector<Napi::ObjectReference>* pins_;
};

}  // namespace usher

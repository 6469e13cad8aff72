#pragma once

#include <ttkin/io/checkpoint_header.hpp>
#include <ttkin/io/replacement.hpp>

#include <zlib.h>

#include <cstdint>
#include <fstream>
#include <iomanip>
#include <string>
#include <vector>

// A checkpoint ends in a seal, which NetCDF ignores: the length and the CRC-32 of all that comes before. It
// is checked before NetCDF sees the file, since a damaged header can crash that library.

namespace ttkin::detail {

inline constexpr int kCheckpointVersion = 2;
inline constexpr const char* kVersionAttribute = "format_version";
inline constexpr const char* kSealMark = "\nttkin seal ";
inline constexpr std::uintmax_t kSealBytes = 38;

inline std::string seal_of(std::istream& in, std::uintmax_t length) {
  std::vector<char> block(std::size_t{1} << 18U);
  uLong crc = crc32(0, nullptr, 0);
  in.seekg(0);
  for (std::uintmax_t done = 0; done < length && in; done += block.size()) {
    in.read(block.data(),
            static_cast<std::streamsize>(std::min<std::uintmax_t>(block.size(), length - done)));
    crc = crc32(crc, reinterpret_cast<const Bytef*>(block.data()), static_cast<uInt>(in.gcount()));
  }
  return text(kSealMark, std::hex, std::setfill('0'), std::setw(16), length, ' ', std::setw(8), crc, '\n');
}

inline void append_seal(const std::filesystem::path& path) {
  std::ifstream in(path, std::ios::binary | std::ios::ate);
  const std::string seal = seal_of(in, in.tellg());
  if (!in) fail_to_write(path);
  OutputFile file(path, O_WRONLY | O_APPEND);
  file.write(seal);
  file.close();
}

/// The first global attribute, straight from a CDF-5 header, or −1. A later format may be sealed otherwise.
inline std::int64_t declared_version(const std::string& head) {
  const std::size_t name = head.find(kVersionAttribute);
  const std::size_t value = name + 16 + 4 + 8;  // past the padded name, the type and the count
  if (head.compare(0, 4, "CDF\5") != 0 || name == std::string::npos || value + 4 > head.size()) return -1;
  std::int64_t version = 0;
  for (std::size_t i = 0; i < 4; ++i) version = 256 * version + static_cast<unsigned char>(head[value + i]);
  return version;
}

/// Returns the seal.
inline std::string verify_seal(const std::filesystem::path& path) {
  const std::string name = path.string();
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  require(!error, name, ": ", error.message(), "; give the path of a checkpoint file");
  std::ifstream in(path, std::ios::binary);
  require(in.is_open(), name, " cannot be opened; check its permissions");
  const auto part = [&in](std::uintmax_t start, std::uintmax_t length) {
    std::string bytes(length, ' ');
    in.seekg(static_cast<std::streamoff>(start)).read(bytes.data(), static_cast<std::streamsize>(length));
    return bytes;
  };
  const std::int64_t version = declared_version(part(0, std::min<std::uintmax_t>(size, 1U << 16U)));
  require(version >= 1, name,
          " is not a ttkin checkpoint, or its start is truncated or corrupted; give a checkpoint as ttkin "
          "wrote it");
  require(version <= kCheckpointVersion, name, " declares format version ", version,
          ", newer than this ttkin's ", kCheckpointVersion, "; use a newer ttkin");
  std::string seal = size < kSealBytes ? "" : part(size - kSealBytes, kSealBytes);
  require(
      seal.rfind(kSealMark, 0) == 0, name,
      " is truncated, or another program rewrote it: the checksum at its end is missing; use a whole copy");
  require(seal == seal_of(in, size - kSealBytes), name,
          " is corrupted or was edited: its checksum does not match; use an undamaged copy");
  HeaderCheck(in, size - kSealBytes, name).run();
  return seal;
}

/// One path may name other files on other machines.
inline void require_seal(const std::filesystem::path& path, const std::string& verified, int process) {
  std::string seal(kSealBytes, ' ');
  constexpr auto kLength = static_cast<std::streamoff>(kSealBytes);
  std::ifstream(path, std::ios::binary).seekg(-kLength, std::ios::end).read(seal.data(), kLength);
  require(seal == verified, path.string(), " is missing or is another file for process ", process,
          "; put it on a file system that all machines share");
}

}  // namespace ttkin::detail

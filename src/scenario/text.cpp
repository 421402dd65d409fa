#include "scenario/text.hpp"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <fstream>
#include <memory>
#include <system_error>

#include "scenario/diagnostics.hpp"
#include "scenario/reading_watch.hpp"

namespace fadeout {
namespace {

using namespace std::string_view_literals;

std::optional<std::string> to_utf8(std::string bytes, const char* encoding) {
  iconv_t opened = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(opened) == -1) return std::nullopt;
  const std::unique_ptr<void, decltype(&iconv_close)> converter(opened, &iconv_close);
  std::string text;
  text.reserve(bytes.size());
  std::array<char, 4096> piece{};
  char* in = bytes.data();
  for (std::size_t in_left = bytes.size(); in_left > 0; ReadingWatch::step()) {
    char* out = piece.data();
    std::size_t out_left = piece.size();
    // It converts no more than it is given, so that its own buffers do no work in vain.
    const std::size_t given = std::min<std::size_t>(in_left, 1024);
    std::size_t unconverted = given;
    iconv(converter.get(), &in, &unconverted, &out, &out_left);
    if (unconverted == given) return std::nullopt;
    in_left -= given - unconverted;
    text.append(piece.data(), out);
  }
  return text;
}

/// Rejects a file that is mostly UTF-8 but has stray bytes. Windows-1252 would accept it, but turn
/// its other accented letters into nonsense.
void refuse_mixed_encodings(std::string_view bytes, const std::string& source) {
  int balance = 0;
  Where stray{source};
  for (std::size_t line = 1; !bytes.empty();) {
    const auto is_ascii = [](char c) { return static_cast<unsigned char>(c) < 0x80; };
    const auto length =
        static_cast<std::size_t>(std::ranges::find_if(bytes, is_ascii) - bytes.begin());
    if (length > 0 && is_utf8(bytes.substr(0, length))) {
      ++balance;
    } else if (length > 0) {
      --balance;
      if (stray.line == 0) stray.line = line;
    }
    line += bytes[0] == '\n' ? 1 : 0;
    bytes.remove_prefix(std::max<std::size_t>(length, 1));
  }
  if (balance >= 0)
    reject(stray, "this line is not UTF-8, but others are; retype its accented letters");
}

/// Refuses a file that is known not to be text, for which advice on encodings would be wrong.
void refuse_binary(std::string_view bytes, const std::string& source) {
  if (bytes.starts_with("\x89HDF\r\n")) {
    reject({source},
           "this is a result file or another HDF5 file, not text; `fadeout summary {0}` prints "
           "its results, and `fadeout export {0} scenario` its scenario",
           shell_quoted(source));
  }
  if (source.ends_with(".journal")) {
    reject({source},
           "this is the journal of a stopped run; to resume, give the same scenario again");
  }
  if (bytes.starts_with("PK\x03\x04"))
    reject({source}, "this is a spreadsheet or an archive, not text");
  constexpr std::array<std::pair<std::string_view, std::string_view>, 7> kinds{
      {{"\xD0\xCF\x11\xE0", "a spreadsheet in the old .xls format, or one with a password"},
       {"\x1F\x8B", "compressed, or one of R's own files"},
       {"\xFD\x37\x7A\x58\x5A", "compressed, or one of R's own files"},
       {"\x93NUMPY", "one of NumPy's own files"},
       {"PAR1\x15", "a Parquet file"},
       {"<stata_dta>", "one of Stata's own files"},
       {"%PDF-", "a PDF document"}}};
  for (const auto& [start, kind] : kinds) {
    if (bytes.starts_with(start)) {
      reject({source}, "this is {}, not text; export a table from it as CSV or .xlsx", kind);
    }
  }
}

const char* encoding_of(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  // Without a byte order mark, UTF-16 shows as a zero in every other byte of its ASCII characters.
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < bytes.size(); ++i) zeros[i % 2] += bytes[i] == '\0' ? 1U : 0U;
  if (4 * zeros[1] > bytes.size()) return "UTF-16LE";
  if (4 * zeros[0] > bytes.size()) return "UTF-16BE";
  return bytes.starts_with("\xEF\xBB\xBF") || is_utf8(bytes) ? "UTF-8" : "WINDOWS-1252";
}

}  // namespace

bool is_utf8(std::string_view bytes) { return to_utf8(std::string(bytes), "UTF-8").has_value(); }

std::string as_utf8(std::string_view bytes) {
  if (is_utf8(bytes)) return std::string(bytes);
  return to_utf8(std::string(bytes), "LATIN1").value_or("");
}

std::string decode_text(std::string_view bytes, const std::string& source) {
  refuse_binary(bytes, source);
  const char* encoding = encoding_of(bytes);
  std::optional<std::string> text = to_utf8(std::string(bytes), encoding);
  if ((text ? std::string_view(*text) : bytes).find('\0') != std::string_view::npos) {
    reject({source}, "this is not a text file, or it is damaged");
  }
  if (encoding == "WINDOWS-1252"sv) refuse_mixed_encodings(bytes, source);
  if (!text) reject({source}, "this is not {} text; if it is text, save it as UTF-8", encoding);
  if (text->ends_with('\x1A')) text->pop_back();  // the end-of-file mark of DOS
  std::string clean = replaced(std::move(*text), "\xEF\xBB\xBF", "");
  for (const auto line_end : {"\r\r\n"sv, "\r\n"sv, "\r"sv}) {
    clean = replaced(std::move(clean), line_end, "\n");
  }
  return clean;
}

std::string read_bytes(const std::filesystem::path& path) {
  const Where where{path.string()};
  std::error_code ignored;
  if (is_directory(path, ignored)) reject(where, "this is a folder, not a file");
  std::ifstream file(path, std::ios::binary);
  if (!file) reject(where, "cannot open the file: {}", std::generic_category().message(errno));
  const auto check_size = [&](std::uintmax_t size) {
    if (size > largest_file) reject(where, "the file is larger than the limit of 1 GiB");
  };
  // A pipe shows its size only as it is read.
  if (is_regular_file(path, ignored)) check_size(file_size(path));
  std::string bytes;
  std::array<char, 1 << 16> chunk{};
  while (file.read(chunk.data(), chunk.size()) || file.gcount() > 0) {
    bytes.append(chunk.data(), static_cast<std::size_t>(file.gcount()));
    check_size(bytes.size());
  }
  if (file.bad()) reject(where, "cannot read the file: {}", std::generic_category().message(errno));
  return bytes;
}

std::string read_text(const std::filesystem::path& path) {
  return decode_text(read_bytes(path), path.string());
}

std::string_view trimmed(std::string_view text) {
  constexpr std::array spaces{" "sv,      "\t"sv,     "\n"sv,    "\u00A0"sv,
                              "\u202F"sv, "\u200B"sv, "\u3000"sv};
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view space : spaces) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  std::ranges::transform(lower, lower.begin(), [](char c) {
    return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  });
  return lower;
}

std::string replaced(std::string text, std::string_view from, std::string_view to) {
  std::size_t found = text.find(from);
  if (found == std::string::npos) return text;
  std::string result;
  std::size_t done = 0;
  for (; found != std::string::npos; found = text.find(from, done)) {
    result.append(text, done, found - done).append(to);
    done = found + from.size();
  }
  return result.append(text, done);
}

std::optional<double> parse_number(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc{} || end != text.data() + text.size() || !std::isfinite(value)) return {};
  return value;
}

std::pair<std::string, std::string> split_assignment(const std::string& text, const char* option) {
  const std::size_t equals = text.find('=');
  if (equals == std::string::npos) reject({option}, "'{}': expected NAME=VALUE", text);
  return {std::string(trimmed(text.substr(0, equals))),
          std::string(trimmed(text.substr(equals + 1)))};
}

// Large whole numbers need an exponent, or they overflow an integer.
std::string toml_number(double value) {
  return std::abs(value) < 1e15 ? number_text(value) : fmt::format("{:.17e}", value);
}

std::string toml_string(std::string_view text) {
  std::string out = "\"";
  for (const char c : text) {
    const auto code = static_cast<unsigned char>(c);
    if (c == '"' || c == '\\') out += '\\';
    out += code < 0x20 || code == 0x7F ? fmt::format("\\u{:04X}", code) : std::string(1, c);
  }
  return out + '"';
}

std::string shell_quoted(const std::string& word) {
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) != 0 ||
           std::string_view("-_./=,:+@%").find(static_cast<char>(c)) != std::string::npos;
  };
  if (!word.empty() && std::ranges::all_of(word, is_plain)) return word;
  return '\'' + replaced(word, "'", "'\\''") + '\'';
}

std::string duration_text(double seconds) {
  if (seconds < 10) return fmt::format("{:.2g} s", seconds);
  if (seconds < 100) return fmt::format("{:.0f} s", seconds);
  if (seconds >= 100 * 3600) return fmt::format("{:.0f} days", seconds / 86400);
  const long whole = std::lround(seconds);
  if (whole < 3600) return fmt::format("{} min {} s", whole / 60, whole % 60);
  return fmt::format("{} h {} min", whole / 3600, whole / 60 % 60);
}

std::string amount_text(double amount) {
  std::string_view prefixes = " kMGTPE";
  for (; amount >= 999.5 && prefixes.size() > 1; amount /= 1000) prefixes.remove_prefix(1);
  return fmt::format("{:.3g} {}", amount, prefixes[0] == ' ' ? "" : prefixes.substr(0, 1));
}

}  // namespace fadeout

// Reads text files in whatever encoding people save them. Every scenario and table is read through
// here.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace fadeout {

inline constexpr std::size_t largest_file = std::size_t{1} << 30;

/// Turns UTF-8, UTF-16, UTF-32 or Windows-1252 with any line ends into UTF-8 with line feeds.
/// `source` names the bytes in errors.
std::string decode_text(std::string_view bytes, const std::string& source);

/// Converts a name from the operating system, which can be any bytes, to UTF-8. If it is not valid
/// UTF-8, it is read as Latin-1.
std::string as_utf8(std::string_view bytes);

std::string read_bytes(const std::filesystem::path& path);

/// Returns the decoded contents of a file.
std::string read_text(const std::filesystem::path& path);

bool is_utf8(std::string_view bytes);

/// Drops spaces of any kind, no-break and zero-width ones too, from both ends.
std::string_view trimmed(std::string_view text);

std::string lower_case(std::string_view text);

std::string replaced(std::string text, std::string_view from, std::string_view to);

/// Parses a finite number in C notation. Returns nothing unless it fills all of `text`.
std::optional<double> parse_number(std::string_view text);

/// Splits the NAME=VALUE that was given to an option at its first equals sign.
std::pair<std::string, std::string> split_assignment(const std::string& text, const char* option);

/// Returns `text` as a quoted TOML string.
std::string toml_string(std::string_view text);

/// Spells a value as a TOML integer or float.
std::string toml_number(double value);

/// Returns a word that a shell reads back as `word`.
std::string shell_quoted(const std::string& word);

/// Formats a duration, as in "12 s", "4 min 10 s" or "3 h 20 min".
std::string duration_text(double seconds);

/// Formats an amount with an SI prefix, as in "950 ", "12.3 k" or "4.1 M", ready for a unit to
/// follow.
std::string amount_text(double amount);

}  // namespace fadeout

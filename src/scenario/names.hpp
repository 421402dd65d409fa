// Compares the names and labels that people write, whose case, spacing and accents vary.
#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

namespace fadeout {

/// Returns a column name or label in a form that ignores differences of case and spacing, and
/// whether an accented letter is stored as one character or two.
std::string plain_name(std::string_view name);

/// Returns the plain name without its accents.
std::string unaccented(std::string_view name);

/// Returns whether two texts differ at most in how their accents are stored.
bool is_same_text(std::string_view a, std::string_view b);

/// Splits a name such as "ageGroup" or "age.group" into its words, in lower case without accents.
std::vector<std::string> words_of(std::string_view name);

bool has_word(std::string_view name, std::initializer_list<std::string_view> words);

/// Returns whether `found` looks like a slip in typing `known`.
bool is_misspelling(std::string_view found, std::string_view known);

}  // namespace fadeout

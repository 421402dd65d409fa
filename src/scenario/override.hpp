// One --set option.
#pragma once

#include "scenario/scenario.hpp"
#include "scenario/toml_reader.hpp"

namespace fadeout {

class Override {
 public:
  /// Parses KEY=VALUE. The value is TOML, but a bare word counts as text.
  explicit Override(const std::string& text);

  /// If the key is a setting of the whole study, which has no slot, this writes it into the
  /// document before that is read, and returns true.
  bool apply_setting(toml::table& document) const;

  /// Writes a key such as `mda.drug` into the document too, so that the product that it replaces is
  /// no part of the scenario.
  void apply_product(toml::table& document, std::span<const Schema* const> models) const;

  /// Sets the key's slot in a scenario that has been read.
  void apply_to_slot(Scenario& scenario) const;

 private:
  std::string key_;
  toml::table holder_;
};

}  // namespace fadeout

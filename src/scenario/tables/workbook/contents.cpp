#include "scenario/tables/workbook/contents.hpp"

#include <charconv>
#include <filesystem>
#include <map>
#include <utility>

#include "scenario/diagnostics.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

/// About what it takes to keep a short text in a list or a map.
constexpr std::size_t entry_bytes = 256;

/// The links from one part to others.
class Relations final : public XmlListener {
 public:
  Relations(WorkbookArchive& archive, const std::filesystem::path& part)
      : archive_(archive), folder_(part.parent_path()) {
    const std::string links = folder_ / "_rels" / (part.filename().string() + ".rels");
    if (archive.has(links)) archive.read(links, *this);
  }

  /// These return a part's name, or an empty text.
  std::string first_of_kind(const std::string& kind) { return by_kind_[kind]; }
  std::string worksheet(std::string_view id) { return worksheets_[std::string(id)]; }

  void open(const XmlTag& tag) override {
    if (tag.name() != "Relationship") return;
    const std::string_view type = tag["Type"];
    const std::string kind(type.substr(type.rfind('/') + 1));
    const std::string part = (folder_ / tag["Target"]).lexically_normal().relative_path();
    archive_.charge(entry_bytes + kind.size() + 2 * part.size() + tag["Id"].size());
    by_kind_.emplace(kind, part);
    if (kind == "worksheet") worksheets_.emplace(tag["Id"], part);
  }

 private:
  WorkbookArchive& archive_;
  std::filesystem::path folder_;
  std::map<std::string, std::string> by_kind_;
  std::map<std::string, std::string> worksheets_;
};

class TabList final : public XmlListener {
 public:
  TabList(WorkbookArchive& archive, Relations& relations, WorkbookContents& contents)
      : archive_(archive), relations_(relations), contents_(contents) {}

  void open(const XmlTag& tag) override {
    if (tag.name() == "workbookPr" && tag.is_true("date1904")) contents_.counts_from_1904 = true;
    if (tag.name() == "calcPr") contents_.awaits_calculation = tag.is_true("fullCalcOnLoad");
    if (tag.name() != "sheet") return;
    std::string part = relations_.worksheet(tag["id"]);
    archive_.charge(entry_bytes + tag["name"].size() + tag["id"].size() + part.size());
    contents_.tabs.push_back(
        {std::string(tag["name"]), std::move(part), tag["state"].ends_with("idden")});
  }

 private:
  WorkbookArchive& archive_;
  Relations& relations_;
  WorkbookContents& contents_;
};

class FormatList final : public XmlListener {
 public:
  FormatList(WorkbookArchive& archive, std::vector<NumberFormat>& formats)
      : archive_(archive), formats_(formats) {}

  void open(const XmlTag& tag) override {
    if (tag.name() == "numFmts" || tag.name() == "cellXfs") list_ = tag.name();
    const bool is_code = list_ == "numFmts" && tag.name() == "numFmt";
    if (!is_code && (list_ != "cellXfs" || tag.name() != "xf")) return;
    archive_.charge(entry_bytes);
    const std::size_t id = tag["numFmtId"].empty() ? 0 : index_in(tag["numFmtId"], archive_);
    if (is_code) {
      own_[id] = NumberFormat(tag["formatCode"]);
    } else {
      formats_.push_back(own_.contains(id) ? own_[id] : NumberFormat::built_in(id));
    }
  }

  void close(std::string_view name) override {
    if (name == list_) list_.clear();
  }

 private:
  WorkbookArchive& archive_;
  std::vector<NumberFormat>& formats_;
  std::map<std::size_t, NumberFormat> own_;
  std::string list_;  // Other lists have the same tags, for styles that no cell refers to.
};

class TextList final : public XmlListener {
 public:
  TextList(WorkbookArchive& archive, std::vector<std::string>& texts)
      : archive_(archive), texts_(texts) {}

  void open(const XmlTag& tag) override { text_.open(tag.name()); }

  void text(std::string_view piece) override {
    archive_.charge(piece.size());
    text_.add(piece);
  }

  void close(std::string_view name) override {
    text_.close(name);
    if (name != "si") return;
    archive_.charge(2 * sizeof(std::string));
    texts_.push_back(text_.take());
  }

 private:
  WorkbookArchive& archive_;
  std::vector<std::string>& texts_;
  RichText text_;
};

}  // namespace

void RichText::open(std::string_view tag) {
  if (tag == "rPh") is_in_pronunciation_ = true;
  if (tag == "t" || tag == "v") is_in_text_ = !is_in_pronunciation_;
}

void RichText::close(std::string_view tag) {
  if (tag == "rPh") is_in_pronunciation_ = false;
  is_in_text_ = false;
}

void RichText::add(std::string_view piece) {
  if (is_in_text_) text_ += piece;
}

std::string RichText::take() {
  // A workbook spells a carriage return as _x000D_, and the underscore of such a text as _x005F_.
  std::string text = replaced(replaced(std::exchange(text_, {}), "_x000D_", ""), "_x005F_", "_");
  return std::string(trimmed(replaced(replaced(std::move(text), "\r", ""), "\n", " ")));
}

std::size_t index_in(std::string_view text, const WorkbookArchive& archive) {
  std::size_t index = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), index);
  if (error != std::errc{} || end != text.data() + text.size())
    archive.refuse_as_damaged("it has a text where it needs a number");
  return index;
}

WorkbookContents read_workbook_contents(WorkbookArchive& archive) {
  const std::string main = Relations(archive, "").first_of_kind("officeDocument");
  WorkbookContents contents;
  Relations relations(archive, main);
  TabList tabs(archive, relations, contents);
  if (main.ends_with(".xml")) archive.read(main, tabs);
  if (contents.tabs.empty()) {
    reject({archive.source()},
           "this is an archive, or a document of another kind, and no .xlsx workbook; save the "
           "table as .xlsx or CSV");
  }
  FormatList formats(archive, contents.formats);
  if (const std::string part = relations.first_of_kind("styles"); archive.has(part))
    archive.read(part, formats);
  TextList texts(archive, contents.texts);
  if (const std::string part = relations.first_of_kind("sharedStrings"); archive.has(part))
    archive.read(part, texts);
  return contents;
}

}  // namespace fadeout

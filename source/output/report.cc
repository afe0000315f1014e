#include <tercet/base/config.h>
#include <tercet/base/text.h>
#include <tercet/output/frame_series.h>
#include <tercet/output/report.h>

#include <algorithm>
#include <filesystem>
#include <fstream>

namespace tercet::internal
{
  namespace
  {
    constexpr std::string_view page_start = R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="generator" content="Tercet">
)";

    constexpr const char *page_style = R"(
body { margin: 0 auto; padding: 0 1rem 2rem; max-width: 68rem; color: #222; background: #fff;
       font: 16px/1.45 system-ui, sans-serif; }
h1 { margin: 1.2rem 0 .4rem; overflow-wrap: anywhere; }
h2 { margin: 1.8rem 0 .5rem; font-size: 1.2rem; border-bottom: 1px solid #ddd; }
pre { margin: 0; padding: .7rem; overflow-x: auto; background: #f6f6f4; font-size: .85rem; }
img { display: block; margin: .5rem auto; max-width: 100%; max-height: calc(100vh - 5rem); }
img.tall { max-height: none; }
[hidden] { display: none !important; }
.finished, .unfinished, .warning { margin: .5rem 0; padding: .4rem .7rem; white-space: pre-line;
                                   overflow-wrap: anywhere; border-left: 4px solid; }
.finished { border-color: #009e73; background: #eef8f3; }
.unfinished { border-color: #d55e00; background: #fcf0e8; }
.warning { border-color: #e69f00; background: #fdf6e3; }
#controls { position: sticky; top: 0; display: flex; gap: .8rem; align-items: center;
            padding: .5rem 0; background: #fff; }
#play { width: 5rem; padding: .3rem; font: inherit; }
#slider { flex: 1; min-width: 0; }
#caption { min-width: min(15rem, 40%); font-variant-numeric: tabular-nums; }
summary { cursor: pointer; margin-bottom: .5rem; }
footer { margin-top: 2rem; color: #666; font-size: .85rem; }
@media print { #controls { display: none; } }
)";

    /// It takes all that differs between runs from the page, so no user's text is ever code.
    constexpr const char *page_script = R"(
"use strict";
const find = id => document.getElementById(id);
const fit = image => image.classList.toggle("tall", image.naturalHeight > 1.3 * image.naturalWidth);
for (const image of document.images) {
  image.addEventListener("load", () => fit(image));
  fit(image);
}

function startFilm(frames, images, slider, play) {
  let timer = null;
  function show() {
    const frame = frames[slider.value];
    const files = frame.dataset.pictures.split(" ");
    find("caption").textContent = frame.textContent;
    images.forEach((image, k) => {
      image.hidden = k >= files.length;
      if (!image.hidden)
        image.src = image.alt = image.parentNode.href = files[k];
    });
  }
  function advance() {
    if (!images.every(image => image.complete))
      return;
    slider.value = (Number(slider.value) + 1) % frames.length;
    show();
  }
  function setPlaying(isPlaying) {
    clearInterval(timer);
    timer = isPlaying ? setInterval(advance, Math.max(80, 2000 / frames.length)) : null;
    play.textContent = isPlaying ? "Pause" : "Play";
  }
  play.addEventListener("click", () => setPlaying(timer === null));
  slider.addEventListener("input", () => { setPlaying(false); show(); });
  find("controls").hidden = frames.length < 2;
  show();
}

if (find("frames"))
  startFilm(find("frames").children, [...find("screen").querySelectorAll("img")],
            find("slider"), find("play"));
)";

    /// Safe between tags, and within an attribute's double quotes.
    std::string html_text(const std::string &text)
    {
      constexpr std::string_view special = "&<>\"";
      constexpr std::array entities = {"&amp;", "&lt;", "&gt;", "&quot;"};
      std::string safe;
      for (const char c : text)
        if (const std::size_t k = special.find(c); k != std::string_view::npos)
          safe += entities[k];
        else
          safe += c;
      return safe;
    }

    std::string html_attribute(const std::string &name, const std::string &value)
    {
      return " " + name + "=\"" + html_text(value) + "\"";
    }

    std::string html_element(const std::string &tag,
                             const std::string &html,
                             const std::string &attributes = "")
    {
      return "<" + tag + attributes + ">" + html + "</" + tag + ">\n";
    }

    /// Nothing, if there is no content.
    std::string html_section(const std::string &heading, const std::string &html)
    {
      return html.empty() ? "" : html_element("section", html_element("h2", heading) + html);
    }

    std::string html_listing(const std::string &text)
    {
      const std::size_t last = text.find_last_not_of('\n');
      return last == std::string::npos ? ""
                                       : html_element("pre", html_text(text.substr(0, last + 1)));
    }

    std::string html_picture(const std::string &file)
    {
      return html_element("a",
                          "<img" + html_attribute("src", file) + html_attribute("alt", file) + ">",
                          html_attribute("href", file));
    }

    /// Without a script, this shows the last frame.
    std::string html_film(const std::vector<Report::Still> &film)
    {
      if (film.empty())
        return "";
      std::string frames;
      std::size_t most_pictures = 0;
      for (const auto &[caption, pictures] : film)
        {
          frames += html_element(
            "li", html_text(caption), html_attribute("data-pictures", join(pictures, " ")));
          most_pictures = std::max(most_pictures, pictures.size());
        }
      std::string screen;
      for (const std::string &file : film.back().pictures)
        screen += html_picture(file);
      for (std::size_t k = film.back().pictures.size(); k < most_pictures; ++k)
        screen += html_element("a", R"(<img alt="" hidden>)");

      const std::string last = std::to_string(film.size() - 1);
      const std::string controls =
        html_element("button", "Play", R"( id="play")") +
        R"(<input id="slider" type="range" aria-label="Frame" autocomplete="off" min="0")" +
        html_attribute("max", last) + html_attribute("value", last) + ">" +
        html_element("output", "", R"( id="caption")");
      return html_element("div", controls, R"( id="controls" hidden)") +
             html_element("div", screen, R"( id="screen")") +
             html_element("ol", frames, R"( id="frames" hidden)");
    }

    std::string html_body(const Report &report)
    {
      std::string warnings;
      for (const std::string &warning : report.warnings)
        warnings += html_element("p", html_text(warning), R"( class="warning")");
      std::string plots;
      for (const std::string &file : report.plots)
        plots += html_picture(file);
      std::string links;
      for (const auto &[text, file] : report.links)
        links +=
          html_element("li", html_element("a", html_text(text), html_attribute("href", file)));
      const std::string parameters = report.parameters.empty()
                                       ? ""
                                       : html_element("details",
                                                      html_element("summary", "Every value used") +
                                                        html_listing(report.parameters));

      return html_element("h1", html_text(report.title)) +
             html_element("p",
                          html_text(report.status),
                          html_attribute("class", report.is_finished ? "finished" : "unfinished")) +
             html_section("Warnings", warnings) + html_section("Frames", html_film(report.film)) +
             html_section("Figures", html_listing(report.figures)) + html_section("Plots", plots) +
             html_section("Case", html_listing(report.setup) + parameters) +
             html_section("Files", links.empty() ? "" : html_element("ul", links)) +
             html_element("footer", "Tercet " TERCET_VERSION);
    }
  } // namespace

  std::string report_html(const Report &report)
  {
    return std::string(page_start) +
           "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n" +
           html_element("title", html_text(report.title)) + html_element("style", page_style) +
           "</head>\n" +
           html_element("body", html_body(report) + html_element("script", page_script)) +
           "</html>\n";
  }

  bool is_report(const std::string &path)
  {
    std::string start(page_start.size(), ' ');
    std::ifstream(path).read(start.data(), static_cast<std::streamsize>(start.size()));
    return start == page_start;
  }

  std::vector<std::vector<std::string>> pictures_of_frames(const std::string &directory,
                                                           const std::size_t n_frames)
  {
    // Before a resume the run may have had other formats and lines, so only the folder knows.
    std::vector<std::vector<std::string>> pictures(n_frames);
    for (const auto &entry : std::filesystem::directory_iterator(directory))
      if (const std::string name = entry.path().filename(); entry.path().extension() == ".png")
        if (const std::size_t frame = frame_number_of(name).value_or(n_frames); frame < n_frames)
          pictures[frame].push_back(name);

    const auto rank = [](const std::string &name) {
      const bool is_line = name.rfind("line-", 0) == 0;
      return std::pair(is_line ? name.size() : 0, name);
    };
    for (std::vector<std::string> &names : pictures)
      std::sort(names.begin(), names.end(), [&](const std::string &a, const std::string &b) {
        return rank(a) < rank(b);
      });
    return pictures;
  }
} // namespace tercet::internal

#include <tercet/base/config.h>
#include <tercet/output/csv.h>
#include <tercet/output/frame_writer.h>
#include <tercet/output/vtu.h>
#include <tercet/pictures/field_picture.h>
#include <tercet/pictures/profile.h>
#include <tercet/pictures/ticks.h>

namespace tercet::internal
{
#if TERCET_WITH_CAIRO
  namespace
  {
    std::string draw_frame(const Frame &frame,
                           const std::string &path,
                           const OutputSettings &settings,
                           const std::string &title,
                           const Communicator &communicator)
    {
      const std::string heading =
        picture_heading(title, typeset_moment(frame.time, frame.step, frame.is_steady));
      std::string remark;
      if (frame.dimension == 1)
        {
          const std::vector<Panel> panels = profile_panels(frame, settings.picture, communicator);
          communicator.on_root(
            [&] { remark = write_plot(path, heading, panels, settings.picture.width); });
        }
      else
        write_field_picture(path, heading, frame, settings, communicator);
      return remark;
    }
  } // namespace
#endif

  FrameFiles write_frame(const Frame &frame,
                         const Geometry geometry,
                         const std::string &name,
                         const OutputSettings &settings,
                         [[maybe_unused]] const std::string &title,
                         const Communicator &communicator,
                         [[maybe_unused]] PictureNotes &pictures,
                         const int n_vtu_files)
  {
    FrameFiles files;
    if (settings.vtu)
      files.vtu = write_vtu(frame, geometry, settings.directory, name, communicator, n_vtu_files);
    if (settings.csv)
      {
        files.csv = name + ".csv";
        write_csv(frame, settings.directory + "/" + files.csv, communicator);
      }
#if TERCET_WITH_CAIRO
    const std::string path = settings.directory + "/" + name + ".png";
    const auto draw = [&] { return draw_frame(frame, path, settings, title, communicator); };
    if (settings.png && pictures.attempt(path, draw))
      files.png = name + ".png";
#endif
    return files;
  }
} // namespace tercet::internal

#include "formats/adm/exporter.hpp"
#include "formats/scene/scene.hpp"
#include "formats/spatdif/spatdif.hpp"
#include "formats/stream/stream_reader.hpp"
#include "jobs/render.hpp"

namespace mda {

std::string run(const ExportJob& job, Log& log) {
  const InputFile file(job.input);
  const std::unique_ptr<Exporter> exporter =
      job.format == ExportFormat::adm
          ? adm::master_exporter(job.output, printable(job.output.path), log)
      : job.format == ExportFormat::spatdif ? spatdif::exporter(job.output, log)
                                            : scene_exporter(job.output, log);
  reframed(read_stream(file), job.range, {}, file.name())->play(*exporter, Audio::wanted, log);
  return printable(job.output.path) + ": " + exporter->finish();
}

}  // namespace mda

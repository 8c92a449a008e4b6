#include "fuzz.h"

#include "imported/source.h"
#include "imported/xml_field.h"

/* Whatever is read, and is then found to be a vessel, has a volume and two openings. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    RL_SCOPED char *bytes = terminated(data, size);
    rl_notes notes = {0};
    const rl_source_options options = {
        .length_unit = 1, .speed_unit = 1, .velocity = {"", RL_AT_EITHER, &notes}, .spacing = 1e-3};
    rl_source source = {0};
    rl_geometry *geometry = NULL;
    if (was_read(rl_xml_field_parse(bytes, size, &options.velocity, &source.mesh)) &&
        was_read(rl_source_survey(&options, &source, &geometry)) &&
        !(geometry->survey.volume > 0 && source.flows.count >= 2))
        abort();
    rl_geometry_destroy(geometry);
    rl_source_free(&source);
    return 0;
}

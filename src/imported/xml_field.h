/* A velocity field from VTK's XML files: VTU and VTI. */
#ifndef RL_IMPORTED_XML_FIELD_H
#define RL_IMPORTED_XML_FIELD_H

#include "imported/field_arrays.h"

/* `data` has a zero byte after its end. The mesh must be freed in any case. */
rl_status rl_xml_field_parse(const char *data, size_t size, const rl_velocity_wanted *wanted,
                             rl_volume_mesh *mesh);

#endif

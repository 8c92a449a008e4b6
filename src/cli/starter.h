/* A case to start from, for the surface that inspect has looked at. */
#ifndef RL_CLI_STARTER_H
#define RL_CLI_STARTER_H

#include "cli/arguments.h"
#include "geometry/geometry.h"

/* The geometry has its repaired surface in metres, its patches and its caps. It is left opened. */
rl_status rl_cli_write_starter(const rl_arguments *arguments, rl_geometry *geometry);

#endif

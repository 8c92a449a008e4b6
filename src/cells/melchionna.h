/* The rigid cell of Melchionna (2011), with its misprints corrected and no closure added. */
#ifndef RL_CELLS_MELCHIONNA_H
#define RL_CELLS_MELCHIONNA_H

#include "cells/laws.h"

extern const rl_cell_laws rl_melchionna_cell;

#endif

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The gst-launch command that reproduces a chain as it is now. */

#pragma once

#include "chain.h"

/* Quoted for a POSIX shell. */
gchar *tune_launch_line (TuneChain *chain);

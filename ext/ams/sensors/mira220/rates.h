/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The Mira220's 16 MIPI data rates, in Mbit/s on each lane. */

#pragma once

#include "transports/bus.h"

G_BEGIN_DECLS

/* `rate` must be one of the 16. The transmitter must be disabled. */
void mira220_write_data_rate (GstAmsBus *bus, guint rate);

/* The rate that the chip is set to, or 0 if it is none of the 16. */
guint mira220_read_data_rate (GstAmsBus *bus);

G_END_DECLS

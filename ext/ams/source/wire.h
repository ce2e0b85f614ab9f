/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The caps and the decoder of each wire form. */

#pragma once

#include "core/mode.h"

#include <gst/rawsensor/wire/decoder.h>

G_BEGIN_DECLS

/* Tells a depayloader what the bytes themselves do not. */
GstStructure *gst_ams_wire_to_structure (const GstAmsMode *mode);

GstRawWireDecoder *gst_ams_wire_new_decoder (const GstAmsMode *mode);

G_END_DECLS

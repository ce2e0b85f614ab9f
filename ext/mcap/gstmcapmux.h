/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/base/gstaggregator.h>

G_BEGIN_DECLS

#define GST_TYPE_MCAP_MUX (gst_mcap_mux_get_type ())
G_DECLARE_FINAL_TYPE (GstMcapMux, gst_mcap_mux, GST, MCAP_MUX, GstAggregator)

GST_ELEMENT_REGISTER_DECLARE (mcapmux);

G_END_DECLS

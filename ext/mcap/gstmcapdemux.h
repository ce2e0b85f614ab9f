/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

#define GST_TYPE_MCAP_DEMUX (gst_mcap_demux_get_type ())
G_DECLARE_FINAL_TYPE (GstMcapDemux, gst_mcap_demux, GST, MCAP_DEMUX, GstElement)

GST_ELEMENT_REGISTER_DECLARE (mcapdemux);

G_END_DECLS

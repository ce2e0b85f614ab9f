/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* An emulated NanEyeC behind the serial transport. */

#pragma once

#include "model.h"
#include "transports/serial.h"

G_BEGIN_DECLS

/* Takes the model. Its transfers are timed on the sensor's own time line. */
GstAmsSerial *gst_ams_emulated_serial_new (GstAmsNaneyecModel *model,
    GstAmsOptions *options);

G_END_DECLS

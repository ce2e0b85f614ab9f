/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The properties that mira030src and mira130src share. */

#pragma once

#include "source/gstamsmirasrc.h"
#include "driver.h"

G_BEGIN_DECLS

/* Also sets the class up as a Mira's, and adds the exposure and gains. */
void gst_ams_smartsens_class_setup (GstAmsMiraSrcClass *klass,
    const GstAmsDescriptor *mira, GstAmsMiraFeatures features,
    const GstAmsSmartsensChip *chip);

G_END_DECLS

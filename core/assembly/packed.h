/* The samples of elements and proxies in the type of the pair loops. A thread keeps them from one
 * tile to the next, until its room is full. */
#ifndef CASIMIR_ASSEMBLY_PACKED_H
#define CASIMIR_ASSEMBLY_PACKED_H

#include "assembly/proxy.h"

/* After this, so many doubles can be packed without losing any that are found or packed meanwhile.
 */
void packed_reserve(Workspace *work, size_t room);

/* Each is of the workspace's bare form, and in its precision. */
const Packed *packed_element(const Integrator *integrator, int side, const Leaf *leaf, size_t index,
                             const ElementRule *rule, Workspace *work);
const Packed *packed_proxy(const Proxy *proxy, Workspace *work);

#endif

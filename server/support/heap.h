/* A heap that takes few page faults. In a virtual machine they can cost a job a third of its time.
 */
#ifndef CASIMIR_SUPPORT_HEAP_H
#define CASIMIR_SUPPORT_HEAP_H

/* Gives free memory back to the system. About this much of what is allocated next gets huge pages,
 * on every thread, and is kept for reuse when it is freed. */
void heap_renew(int megabytes);

#endif

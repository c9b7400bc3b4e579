"""Damage to the cache changes no result, and stops nothing."""
import shutil
import signal

from harness import Service, ServiceTest, casimir, query, signal_all, tasks, xi
from shapes import OCTAHEDRON

JOB = tasks(3, 0.4)
NEARBY = tasks(1, 0.4, gap=1.01)
PAGE_BYTES = 16384


def flip_a_bit(folder, table):
    """In the middle of each row's bytes."""
    for key, content in query(folder, f"SELECT key, bytes FROM {table}"):
        flipped = bytearray(content)
        flipped[len(content) // 2] ^= 16
        query(folder, f"UPDATE {table} SET bytes = ? WHERE key = ?", flipped, key)


def overwrite_page(folder, page, byte=0):
    with open(folder / "casimir.db", "r+b") as file:
        file.seek((page - 1) * PAGE_BYTES)
        file.write(bytes([byte]) * PAGE_BYTES)


class Damage(ServiceTest):
    @classmethod
    def setUpClass(cls):
        cls.original = cls.enterClassContext(Service("--workers", 1))
        cls.original.upload(OCTAHEDRON)
        cls.job_id = cls.original.submit(JOB)
        cls.result = cls.original.result(cls.job_id)
        cls.original.stop()

    def copy(self):
        service = Service("--workers", 1, checked=False)
        shutil.copytree(self.original.data, service.data)
        return service

    def assert_repaired(self, service):
        health = service.get("/healthz")
        self.assertEqual((health["status"], health["cache"]), ("ok", "repaired"))
        self.assertIn("cache", health["warnings"][0])
        self.assertEqual(service.result(self.job_id), self.result)
        service.stop()
        self.assert_sound(service.data)

    def test_a_value_with_a_flipped_bit_is_computed_again(self):
        service = self.copy()
        flip_a_bit(service.data, "node_values")
        with service:
            self.assertEqual(service.get("/healthz")["cache"], "ok")
            result = service.compute(JOB)
            self.assertEqual(result["stats"]["nodes_computed"], 3)
            self.assert_close(xi(result), xi(self.result))
            self.assertEqual(service.compute(JOB)["stats"]["nodes_computed"], 0)
            self.assert_repaired(service)

    def test_a_subspace_with_a_flipped_bit_is_not_used(self):
        with self.copy() as service:
            self.assertEqual(service.compute(NEARBY)["stats"]["subspaces_reused"], 1)
        service = self.copy()
        flip_a_bit(service.data, "subspace_parts")
        with service:
            self.assertEqual(service.compute(NEARBY)["stats"]["subspaces_reused"], 0)
            self.assert_repaired(service)

    def test_values_that_are_damaged_while_their_job_runs_are_computed_again(self):
        service = self.serve("--workers", 1)
        job_id = service.submit_and_hold(tasks(30), 2)
        flip_a_bit(service.data, "node_values")
        signal_all(service.workers(), signal.SIGCONT)
        self.assertGreaterEqual(service.result(job_id)["stats"]["nodes_computed"], 32)

    def test_any_table_or_index_of_the_cache_may_lose_a_page(self):
        roots = query(self.original.data, "SELECT name, rootpage FROM sqlite_master WHERE rootpage "
                      "AND tbl_name NOT LIKE 'job%' AND tbl_name NOT LIKE 'mesh%' "
                      "AND tbl_name NOT LIKE 'sqlite%'")
        self.assertGreaterEqual(len(roots), 7)
        for name, page in roots:
            with self.subTest(name):
                service = self.copy()
                overwrite_page(service.data, page)
                with service:
                    self.assert_close(xi(service.compute(JOB)), xi(self.result))
                    service.compute(NEARBY)
                    self.assertEqual(service.compute(NEARBY)["stats"]["nodes_computed"], 0)
                    self.assert_repaired(service)

    def test_the_list_of_the_pages_that_the_cache_freed_may_be_lost(self):
        service = self.copy()
        query(service.data, "DELETE FROM subspace_parts")
        first_trunk = int.from_bytes((service.data / "casimir.db").read_bytes()[32:36], "big")
        overwrite_page(service.data, first_trunk, 255)
        with service:
            service.upload(OCTAHEDRON + b"\n" * 10 ** 5)
            service.stop()
            self.assert_sound(service.data)

    def test_a_backup_leaves_a_damaged_cache_out(self):
        service = self.copy()
        [(page,)] = query(service.data, "SELECT rootpage FROM sqlite_master WHERE name = ?",
                          "node_values")
        overwrite_page(service.data, page)
        process = casimir("backup", "--data", service.data, service.data / "copy.db")
        self.assertEqual(process.returncode, 0, process.stderr)
        self.assertIn("cache is damaged", process.stderr)
        (service.data / "copy.db").rename(service.data / "casimir.db")
        self.assert_sound(service.data)
        for sql in ("SELECT * FROM sqlite_sequence", "SELECT * FROM mesh_files",
                    "SELECT sql FROM sqlite_master ORDER BY name"):
            self.assertEqual(query(service.data, sql), query(self.original.data, sql))
        with service:
            self.assertEqual(service.result(self.job_id), self.result)
            self.assertEqual(service.compute(JOB)["stats"]["nodes_computed"], 3)

"""The first results of the 2022 census, which IBGE's final count replaced.

No state has the same total in both, so its total tells a copy of them, whatever the copy is called.
"""

# From IBGE's "População coletada e população imputada". Together they are 203,062,512.
FIRST_RESULTS = {
    "RO": 1_581_016, "AC": 830_026, "AM": 3_941_175, "RR": 636_303, "PA": 8_116_132,
    "AP": 733_508, "TO": 1_511_459, "MA": 6_775_152, "PI": 3_269_200, "CE": 8_791_688,
    "RN": 3_302_406, "PB": 3_974_495, "PE": 9_058_155, "AL": 3_127_511, "SE": 2_209_558,
    "BA": 14_136_417, "MG": 20_538_718, "ES": 3_833_486, "RJ": 16_054_524, "SP": 44_420_459,
    "PR": 11_443_208, "SC": 7_609_601, "RS": 10_880_506, "MS": 2_756_700, "MT": 3_658_813,
    "GO": 7_055_228, "DF": 2_817_068,
}  # fmt: skip

"""A handbook style for a line of a parts list, guessed from its designators and its words.

Plain words ("tantalum") and packages outweigh a designator's letters, which each tool uses in its own way. Where the
family is known and the style is not, the proposal is the family's usual style with the highest rate.
"""

import re
from functools import lru_cache
from typing import Any, NamedTuple


class Clues(NamedTuple):
    """`letters` begin the first designator; `text` is every cell that describes the component."""

    letters: str
    value: str
    package: str
    text: str
    heading: str = ""


def _any(pattern: str) -> re.Pattern[str]:
    """Each alternative must begin a word."""
    return re.compile(rf"(?<![^\W_])(?:{pattern})")


_TO_LATIN = str.maketrans("АВСЕНКМОРТХ", "ABCEHKMOPTX")
_BY_LETTERS = {
    letters: family
    for family, all_letters in {
        "resistor": "R RN RM RA RP RV RK RT RS RU VR TH NTC PTC POT",
        "capacitor": "C CP CE CT",
        "coil": "L FB FL FER",
        "diode": "D VD ZD DZ TVS",
        "led": "LED HL LD",
        "display": "HG DISP LCD",
        "transistor": "Q VT FET",
        "thyristor": "VS",
        "chip": "U IC DD DA DS MCU REG",
        "opto": "OK VU ISO",
        "crystal": "Y XTAL ZQ BQ",
        "connector": "J P CN CON CONN XP XS XW JP USB LAN ETH JTAG SWD",
        "switch": "S SW SA SB BTN BUT KEY",
        "relay": "K REL RL RLY",
        "fuse": "F FU",
        "breaker": "QF SF CB",
        "transformer": "TV TA",
        "solder": "TP SJ",
    }.items()
    for letters in all_letters.split()
}
# These letters are believed before any word, since "LED resistor" and "crystal load capacitor" are common.
_SURE_LETTERS = {"R": "resistor", "C": "capacitor"}
_CHIP_PACKAGE = (
    r"[a-z]{0,3}(?:qfp|qfn|dfn|bga|lga|sop|soic|son|csp|plcc|mlf)(?![a-z]{2})|p?dip-?\d|so-?(?:8|14|16|20)\b|"
    r"sot-?(?:23-?[568]|25|26|353|363)"
)
_PROCESSOR = (
    r"mcu|microcontroller|microprocessor|cortex|soc\b|dsp\b|stm(?:32|8)|gd32|ch32|esp-?(?:32|8266|wroom)|"
    r"at(?:x?mega|tiny|sam)|(?:ds)?pic\d\d|msp430|nrf5|rp2[03]\d\d|lpc\d{3}|tms320|микроконтроллер|"
    r"микропроцессор|процессор|[кk]?р?\d{3,4}в[ецм]\d"
)
# The first that matches gives the family. Things that the handbook lacks come first, to be left without a style.
_BY_WORDS = [
    (family, _any(pattern))
    for family, pattern in (
        ("solder", r"test ?(?:pad|point)|solder ?(?:jumper|bridge)|sj\b|контрольная точка"),
        ("resistor", r"r ?(?:0201|0402|0603|0805|1206|1210|2010|2512)\b"),
        ("capacitor", r"c ?(?:0201|0402|0603|0805|1206|1210|1812)k?\b"),
        ("chip", rf"микросхем|ic\b|ldo\b|dc/dc|regulator|driver|transceiver|amplifier|controller|{_PROCESSOR}"),
        ("opto", r"opto-?(?:coupler|isolator)|photocoupler|оптопар|оптрон|pc8[14]7|[46]n[123]\d{1,2}\b|[3а]о[тд]\d"),
        ("switch", r"(?:push ?)?button|tact(?:ile)?\b|кнопк|тумблер|переключател"),
        (
            "connector",
            r"conn\b|connector|(?:pin ?)?header|receptacle|terminal\b|term block|jack\b|вилка|розетка|разъ[её]м|"
            r"соединител|клемм",
        ),
        ("crystal", r"crystal|xtal|resonator|oscillator|кварц|резонатор|hc-?49"),
        ("relay", r"relay|реле\b"),
        ("fuse", r"(?:poly)?fuse|предохранител|вставка плавкая"),
        ("transformer", r"transformer|трансформатор"),
        ("display", r"(?:7|seven)[- ]?seg|индикатор"),
        ("led", r"(?:chip)?led(?![a-z])|ledchip|светодиод"),
        ("thyristor", r"thyristor|triac|тиристор|симистор"),
        ("transistor", r"transistor|(?:mos|j)?fet\b|npn|pnp|igbt|транзистор|bc[3-8]\d\d|mmbt|2n\d{4}|irl?[fm]|bss\d"),
        (
            "diode",
            r"diode|rectifier|schottky|zener|tvs\b|диод|стабилитрон|1n\d{4}|ba[tvs]\d\d|bz[xtv]\d|sm[abc]j\d|sod-?\d|"
            r"do-?\d{2,3}|usblc|p?esd\d",
        ),
        ("resistor", r"res\b|resistor|thermistor|varistor|potentiometer|(?:термо)?резистор|варистор"),
        ("capacitor", r"cap\b|capacitor|конденсатор"),
        ("coil", r"inductor|choke|ferrite|дроссел|катушк|индуктивност"),
        ("chip", r"l?m?7[89][lm]?\d\d(?![\dk])[a-z]|(?:lm|ams|ld)(?:1117|317)"),
    )
]
# Weaker signs, for a designator that says nothing.
_BY_LOOKS = [
    (family, _any(pattern))
    for family, pattern in (
        ("chip", _CHIP_PACKAGE),
        (
            "connector",
            r"rj-?(?:11|12|45)|usb|sma\b|bnc\b|u\.fl|jst|molex|df1\d|xt[369]0|d-?sub|db-?(?:9|15|25)|idc|bh\d\d|tb\d|"
            r"[bs]m?\d\d?b-[a-z]{2}|micro ?sd|pwrj|con\d|\d+-?pin\b|[a-z]*[12]x\d\d?\b(?![.,x]| ?mm)",
        ),
        ("crystal", r"[a-z]?\d[\d.,]* ?[mkмк](?:hz|гц)"),
        ("capacitor", r"[\d.,]+ ?(?:[pnuµμ]f|[пн]ф|мкф)\b"),
        ("coil", r"[\d.,]+ ?(?:[numµμ]h|[нм]гн|мкгн)\b"),
    )
]
_NOT_IN_HANDBOOK = _any(
    r"battery(?! (?:holder|conn|charg))|buzzer|speaker|motor$|fan$|аккумулятор|батаре[яи]|вентилятор"
)
# For each family, its styles by their signs. The last has none, and serves where nothing else does.
_SIGNS = {
    "resistor": (
        ("resistor/RTH", r"thermistor|ntc|терморезистор"),
        ("diode/transient_suppressor", r"varistor|варистор"),
        ("resistor/RQ", r"potentiometer|trim|подстроеч|переменн|сп\d-|@(?:rp|rv|vr|pot)\b"),
        ("resistor/RZ", r"array|network|matrix|сборка|набор|@(?:rn|ra)\b"),
        ("resistor/RW", r"wire-?wound|проволоч|с5-"),
        ("resistor/RL", r"axial|[сc]2-|млт"),
        ("resistor/RM", ""),
    ),
    "capacitor": (
        ("capacitor/CSR", r"tant|тантал|к53-"),
        ("capacitor/CL", r"к52-"),
        ("capacitor/CE", r"elec|alumin|radial can|bd\d|электролит|к50-|cp\b(?<!@cp)|c?pol\b"),
        ("capacitor/CFR", r"film|polypropylene|polyester|пл[её]ноч|к7[138]-"),
        ("capacitor/CV", r"trim|подстроеч|кт4-"),
        ("capacitor/CK", r"disc\b|к10-17б|км-?[56]"),
        ("capacitor/CDR", ""),
    ),
    "diode": (
        ("opto/emitter", r"(?:red|green|blue|yellow|white|amber)\b"),
        ("diode/transient_suppressor", r"tvs|p?esd|suppress|sm[abc]j|usblc|ограничител|@tvs"),
        ("diode/zener_reference", r"zener|bz[xtv]|стабилитрон|[2к]с\d{3}|@(?:zd|dz)\b"),
        ("diode/fast_recovery", r"(?:ultra-? ?)?fast(?! switching)|uf\d{4}|[eu]s[123][a-m]\b|mur\d"),
        ("diode/rectifier_schottky", r"schottky|шоттки|1n58\d\d|bat\d\d|mbr\d|ss[1-5]\d\b"),
        ("diode/general", ""),
    ),
    "transistor": (
        ("transistor/si_fet", r"(?:mos|j)?fet|[np]-ch|2n700\d|полев|[2к]п\d{3}"),
        ("transistor/bipolar", r"bc[3-8]\d\d|mmbt|2n(?:2222|2907|390[46])|[2к]т3\d\d"),
        ("transistor/bipolar_power", r"npn|pnp|bipolar|darlington|биполяр|[2к]т\d{3}"),
        ("transistor/si_fet", ""),
    ),
    "chip": (
        ("microprocessor_mos/8_bits", r"at(?:x?mega|tiny)|stm8|pic1[0268]|8-?bit (?:mcu|micro)"),
        ("microprocessor_mos/16_bits", r"msp430|dspic|pic24|16-?bit (?:mcu|micro)"),
        ("microprocessor_mos/32_bits", rf"{_PROCESSOR}|fpga|плис|module|модуль|@mcu"),
        ("prom_eeprom_mos/1M", r"eeprom|flash|[a-z]{0,3}24(?:c|lc|aa|cw)\d|w25[qnx]|\d{3,4}р[ртф]\d|@flash"),
        ("sram_mos/1M", r"s?d?ram\b|озу|\d{3,4}ру\d"),
        (
            "logic_mos/1000_gates",
            r"(?:sn|mc)?[57]4[a-z]{1,5}\d|(?:cd|hef)4\d{3}|[кk]?р?\d{3,4}(?:л[аеилнп]|тм|и[дер])\d",
        ),
        (
            "linear/1000_transistors",
            r"ldo|op-? ?amp|operational|comparator|l?m?7[89][lm]?\d\d[a-z]|(?:lm|ams|ld)(?:1117|317)|"
            r"[кk]?р?\d{3,4}(?:ен|уд|са)\d",
        ),
        ("linear/10000_transistors", r"dc/dc|buck|boost|regulator|amplifier|driver|charger|@(?:da|reg)\b"),
        ("microprocessor_mos/32_bits", r"[a-z]*(?:bga|qfp)"),
        ("logic_mos/60000_gates", ""),
    ),
    "connector": (
        ("connection/terminal_block", r"term(?:inal)? ?block|screw terminal|клемм|tb\d"),
        ("connector/rf_coaxial", r"sma\b|bnc\b|u\.fl|coax|@xw"),
        ("connector/telephone", r"rj-?(?:11|12)"),
        ("connector/rectangular", ""),
    ),
    "switch": (("switch/rotary", r"rotary|encoder|галет"), ("switch/toggle", r"toggle|slide|тумблер|@sa\b"),
               ("switch/pushbutton", "")),
    "relay": (("relay/solid_state", r"solid[- ]state|ssr\b|твердотел"), ("relay/dry_reed", r"reed|геркон"),
              ("relay/general_purpose", "")),
    "transformer": (("transformer/low_power_pulse", r"pulse|импульсн"), ("transformer/power", "")),
    "coil": (("coil/fixed", ""),),
    "led": (("logic_mos/1000_gates", r"ws281\d|sk68\d\d|apa10\d"), ("opto/emitter", "")),
    "display": (("opto/display", ""),),
    "opto": (("opto/isolator", ""),),
    "thyristor": (("thyristor/scr", ""),),
    "crystal": (("crystal/quartz", ""),),
    "fuse": (("fuse/all", ""),),
    "breaker": (("breaker/all", ""),),
    "solder": (("connection/hand_solder", ""),),
}  # fmt: skip
_STYLES = {family: [(style, _any(sign)) for style, sign in signs] for family, signs in _SIGNS.items()}
_ARTWORK = _any(r"fiducial|mounting ?hole|(?:m\d(?:\.\d)? )hole|logo|репер|крепёжное отверстие|крепежное отверстие")
_CAPACITANCE = re.compile(r"(?<![\w.,])(?:(\d+)([pnuµμ])(\d+)f?|(\d*[.,]?\d+) ?(?:([pnuµμ])f?|(п|н|мк)ф))(?![^\W_])")
_MICROFARADS = {"p": 1e-6, "п": 1e-6, "n": 1e-3, "н": 1e-3}
_PINS = re.compile(
    r"(?:qfp|qfn|dfn|bga|lga|sop|soic|son|plcc|mlf|dip)[- ]?(\d{1,4})(?![\d.x]|p\d)|\dx\d+-(\d{1,3})n\b|"
    r"sot-?23-([568])|\b(\d{1,4})-pin\b"
)
_MICROCIRCUITS = ("logic", "linear", "microprocessor", "prom", "sram")


def letters_of(designator: str) -> str:
    """R of R12 and of A1-R12; nothing for a name such as SPI_0, or for Eagle's U$1, which may be anything."""
    found = re.fullmatch(r"(?:\w+[-.])?\d*([A-Z]+)\d+[A-Z*]?(?:\.\d+)?", designator.upper().translate(_TO_LATIN))
    return found[1] if found else ""


def is_artwork(clues: Clues) -> bool:
    """A hole, a fiducial or a logo: it is in the list, but nothing is mounted there."""
    return clues.letters not in _BY_LETTERS and bool(_ARTWORK.search(_words(clues.text)))


@lru_cache(maxsize=4096)
def proposal(clues: Clues) -> dict[str, Any]:
    """The style, with a capacitance or a number of pins where that is plain. Empty if nothing is known."""
    text = _words(clues.text)
    family = _family(clues, text)
    if not family:
        return {}
    signs = f"{text} {_words(clues.heading)} @{clues.letters.lower()}"
    style = next(style for style, sign in _STYLES[family] if sign.search(signs))
    return {"style": style} | details_for(style, clues)


def details_for(style: str, clues: Clues) -> dict[str, Any]:
    """The packages whose pins are read here are plastic, which the handbook rates worse than its usual hermetic one."""
    if style.startswith("capacitor/"):
        found = _CAPACITANCE.search(_words(clues.value)) or _CAPACITANCE.search(_words(clues.text))
        if found:
            number = float(f"{found[1]}.{found[3]}" if found[1] else found[4].replace(",", "."))
            microfarads = number * _MICROFARADS.get(found[2] or found[5] or found[6], 1)
            return {"capacitance": float(f"{microfarads:.6g}")} if microfarads else {}
    if style.startswith(_MICROCIRCUITS):
        found = _PINS.search(_words(clues.package)) or _PINS.search(_words(clues.text))
        if found and (pins := int(found[found.lastindex or 0])) >= 3:
            return {"pins": pins, "package": "nonhermetic"}
    return {}


def _family(clues: Clues, text: str) -> str | None:
    by_letters = _BY_LETTERS.get(clues.letters)
    if clues.letters in _SURE_LETTERS:
        return by_letters
    by_words = next((family for family, sign in _BY_WORDS if sign.search(text)), None)
    by_looks = next((family for family, sign in _BY_LOOKS if sign.search(text)), None)
    # A chip's description names what it drives, and a connector's or a switch's what it serves.
    if by_letters == by_looks == "chip" and by_words not in ("opto", "transistor", "diode"):
        return "chip"
    if by_letters in ("connector", "switch", "relay", "fuse") and by_words not in ("solder", "resistor", "connector"):
        return by_letters
    if by_letters == "transistor" and by_words == "chip":
        return by_letters
    if by_words:
        return by_words
    if _NOT_IN_HANDBOOK.search(text):
        return None
    # In a GOST list D is any microcircuit, and U an optocoupler; its heading tells.
    by_heading = next((family for family, sign in _BY_WORDS if sign.search(_words(clues.heading))), None)
    is_chip_under_d = clues.letters == "D" and by_looks == "chip"
    is_crystal_under_q = clues.letters == "Q" and by_looks == "crystal"
    if by_heading and by_letters in (None, "chip", "diode"):
        return by_heading
    return by_looks if is_chip_under_d or is_crystal_under_q else by_letters or by_looks


def _words(text: str) -> str:
    return text.lower().replace("_", " ")

Attribute VB_Name = "XlrFormulas"
' Reading and entering formulas, in Excel with and without dynamic arrays.
'
' Cells are held As Object where a member such as Formula2 is missing from older Excel.
Option Explicit
Option Private Module

Private probed As Boolean
Private hasFormula2 As Boolean

Public Function HasDynamicArrays() As Boolean
    Dim cell As Object
    Dim unused As Variant

    If Not probed Then
        Set cell = ThisWorkbook.Worksheets(1).Range("A1")
        On Error Resume Next
        unused = cell.Formula2
        hasFormula2 = (Err.Number = 0)
        On Error GoTo 0
        probed = True
    End If
    HasDynamicArrays = hasFormula2
End Function

' A cell's formula in English notation; "" if it has none, or if protection hides it.
Public Function FormulaOf(ByVal cell As Object) As String
    On Error GoTo Unreadable
    If Not cell.HasFormula Then Exit Function
    If HasDynamicArrays() Then FormulaOf = cell.Formula2 Else FormulaOf = cell.Formula
    Exit Function
Unreadable:
    FormulaOf = ""
End Function

Public Function CallsReserve(ByVal formulaText As String) As Boolean
    CallsReserve = InStr(1, formulaText, "RESERVE_", vbTextCompare) > 0
End Function

' Each RESERVE_ formula of a sheet, as Array(address, formula, whether it is a Ctrl+Shift+Enter
' array). The address covers all the cells that the formula fills.
Public Function ReserveFormulas(ByVal sheet As Worksheet) As Collection
    Dim found As Collection
    Dim candidates As Range
    Dim cell As Range
    Dim block As Range

    Set found = New Collection
    Set ReserveFormulas = found
    On Error Resume Next   ' It is an error that there are none.
    Set candidates = sheet.UsedRange.SpecialCells(xlCellTypeFormulas)
    On Error GoTo 0
    If candidates Is Nothing Then Exit Function

    For Each cell In candidates.Cells
        If CallsReserve(FormulaOf(cell)) Then
            Set block = FilledBy(cell)
            If block.Row = cell.Row And block.Column = cell.Column Then
                ' Excel may put _xludf. before the name of a function that it could not find.
                found.Add Array(block.Address, Replace(FormulaOf(cell), "_xludf.", ""), _
                    cell.HasArray And Not Spills(cell))
            End If
        End If
    Next cell
End Function

Public Sub EnterFormula(ByVal block As Range, ByVal formulaText As String, ByVal asArray As Boolean)
    Dim cell As Object
    Dim asText As Boolean

    Set cell = block.Cells(1, 1)
    ' A cell formatted as text would take the formula for text.
    asText = (cell.NumberFormat = "@")
    If asText Then cell.NumberFormat = "General"
    If asArray Then
        block.FormulaArray = formulaText
    ElseIf HasDynamicArrays() Then
        cell.Formula2 = formulaText
    Else
        cell.Formula = formulaText
    End If
    If asText Then cell.NumberFormat = "@"
End Sub

Private Function Spills(ByVal cell As Object) As Boolean
    If HasDynamicArrays() Then Spills = cell.HasSpill
End Function

Private Function FilledBy(ByVal cell As Object) As Range
    If Spills(cell) Then
        Set FilledBy = cell.SpillParent.SpillingToRange
    ElseIf cell.HasArray Then
        Set FilledBy = cell.CurrentArray
    Else
        Set FilledBy = cell.MergeArea
    End If
End Function
